// A failed assert() in our own code writes one line to standard error and aborts. By that line, the parent of
// the process can tell our fault from a crash or a failed assertion in LLVM or Z3.
#pragma once

#include "support/arena.h"

// Ends the process as a failed assertion does, for a fault that comes with a text of its own.
_Noreturn void fail_internal_check(const char *file, unsigned line, const char *text);

// If the log of a process ends with that line, returns "an internal check failed: FILE:LINE: CONDITION".
// Otherwise returns null.
const char *failed_assertion_in(Arena *arena, const char *log, size_t size);
