// The part of an LLVM tool's crash dump that belongs in a bug report.
#pragma once

#include "support/arena.h"

// The messages and the top frames, without addresses and paths. Empty if the log has no stack dump.
const char *backtrace_in_log(Arena *arena, const char *log);
