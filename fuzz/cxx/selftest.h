// Checks the generator against a compiler: do its programs print what the reference evaluator says?
#pragma once

#include "fuzz/cxx/batch/batch.h"

typedef VEC(uint64_t) Seeds;

// Tests the programs of `count` seeds from `first` on, and lists the seeds of those that fail. With `alone`,
// each is compiled, linked and run by itself, as a user would.
bool selftest_run(Arena *arena, const Batch *batch, bool alone, uint64_t first, uint64_t count, Seeds *failed,
                  Error *error);
