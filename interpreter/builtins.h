// The library functions that LLVM knows well enough to fold, so that they must run for real: allocation, and
// the string and memory functions.
#pragma once

#include "interpreter/machine.h"
#include "ir/library.h"
#include "support/text.h"

// Whether the callee is one of them, and the call has its signature.
bool call_is_builtin(const ConcreteCall *call);
// Whether the allocator at whose call the machine has stopped is asked for half the address space or more.
bool builtin_asks_too_much(const ConcreteMachine *machine);
// Runs the builtin at whose call the machine has stopped, and returns from the call.
void builtin_run(ConcreteMachine *machine);
// Reads up to a NUL or `limit` bytes. `text` may be null.
bool builtin_read_string(ConcreteMachine *machine, const Scalar *pointer, uint64_t limit, Text *text,
                         uint64_t *length);
