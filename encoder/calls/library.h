// What we know of the C library beyond its attributes: which arguments it must be able to read, and the
// results that LLVM computes itself.
#pragma once

#include "encoder/state/frame.h"

// Whether the call means the library's function rather than a replacement.
bool is_builtin_call(const IrInst *call, const IrFunction *callee);
bool is_library_call(const Executor *ex, const CallTarget *call);
// The string at an address in constant memory, or null.
const char *constant_string(Executor *ex, Term address, size_t *length);
// Whether the call is of a library function that reads no more than require_library_arguments checks.
bool is_checked_library_call(const Executor *ex, const CallTarget *call);
// Requires that a library function can read that many bytes, on the paths `when`.
void require_readable(Executor *ex, Value pointer, Term size, Term when);
// The same for each argument that the table says it reads.
void require_library_arguments(Executor *ex, const CallTarget *call);
// Returns the result of a pure call if it can be worked out. Otherwise it may restate `call` as an
// equivalent one.
const Value *evaluate_library_call(Executor *ex, CallTarget *call);
// For a call of strlen or wcslen: where it is defined and finds at most `most` characters. `length` is then
// its result. False for any other call.
Term is_short_string(Executor *ex, const CallTarget *call, uint32_t most, Term *length);
// Adds what is known of an uninterpreted result.
void refine_library_result(Executor *ex, const CallTarget *call, Value *result);
