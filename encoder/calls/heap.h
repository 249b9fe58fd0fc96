// malloc, calloc and free, and the builtin operators new and delete. They are not events, so LLVM may drop
// them.
#pragma once

#include "encoder/state/frame.h"

// Returns false if the call is none of them.
bool call_heap_function(Executor *ex, const CallTarget *call, CallExits *exits);
