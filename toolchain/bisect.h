// LLVM's -opt-bisect-limit=N skips every optional pass after the Nth, and logs each pass that it meets. A
// binary search over N finds the first pass whose output is wrong.
#pragma once

#include "support/arena.h"

#include <stdbool.h>

enum { BISECT_NO_LIMIT = 100000000 };

// Flags for clang's driver: for a compilation, and for link-time optimization.
const char *bisect_compile_flags(Arena *arena, unsigned limit);
const char *bisect_link_flags(Arena *arena, unsigned limit);

// How many passes ran, by the compiler's standard error.
unsigned bisect_count_passes(const char *log);
// As a pipeline spells it, or "unknown". Passes count from 1.
const char *bisect_pass_name(Arena *arena, const char *log, unsigned number);

// Says whether the build fails with this limit. Returns false to give up the search.
typedef bool (*BisectProbe)(void *context, unsigned limit, bool *fails);

// For a build that fails with all its `count` passes, of which there is at least one. `first_bad` is the
// limit of the last probe that failed, or `count` if none did; 0 means that the build fails without any pass.
bool bisect_search(unsigned count, BisectProbe probe, void *context, unsigned *first_bad);
