// An allocator that fails sets errno, whatever its attributes say. Only a function that asks where errno is
// can see that: other pointers are taken not to point at it, or no access could move past an allocation.
#pragma once

#include "encoder/state/frame.h"

// Returns false if the call does not ask where errno is.
bool call_errno_location(Executor *ex, const CallTarget *call, CallExits *exits);
// After any call that has returned.
void set_errno_on_failure(Executor *ex, const CallTarget *call, const Value *result);
