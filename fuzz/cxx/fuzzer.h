// The C++ fuzzer, as libFuzzer sees it.
//
// libFuzzer wants one input at a time, and compiling pays only in batches. So the mutator works ahead: it
// queues the mutants of what libFuzzer gives it, and hands out programs of the batch that has already run.
// Testing an input is then a look-up, and each program still gets its own feedback and corpus entry.
#pragma once

#include "fuzz/campaign/worker.h"

typedef struct CxxFuzzer CxxFuzzer;

// Reads VPTRCHECK_CC, VPTRCHECK_FLAGS and VPTRCHECK_SABOTAGE. Inputs in `corpora` are tested in batches too.
CxxFuzzer *fuzzer_open(Arena *arena, Worker *worker, Strings corpora, Error *error);
void fuzzer_close(CxxFuzzer *fuzzer);

typedef struct FuzzInput {
  const uint8_t *data;
  size_t size;
} FuzzInput;

// Takes `parent`, and for a crossover `donor`, and gives the next input, which is valid until the next call.
bool fuzzer_mutate(CxxFuzzer *fuzzer, FuzzInput parent, const FuzzInput *donor, uint64_t seed,
                   FuzzInput *next, Error *error);
// `keep` is false for a failing input, which should not breed.
bool fuzzer_test(CxxFuzzer *fuzzer, FuzzInput input, bool *keep, Error *error);
