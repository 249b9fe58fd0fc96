// What fuzz/harness.c needs from a fuzzer to run it under libFuzzer. The fuzzer in fuzz/NAME/ defines one
// FuzzTarget, called NAME_fuzz_target.
#pragma once

#include "fuzz/campaign/worker.h"

typedef struct FuzzInput {
  const uint8_t *data;
  size_t size;
} FuzzInput;

typedef enum InputOutcome {
  INPUT_TESTED,
  INPUT_FAILED, // keep it out of the corpus, or its mutants would mostly find the same bug
  INPUT_STOP,   // the campaign is over
  INPUT_ERROR,
} InputOutcome;

// A request for a new input.
typedef struct InputMutation {
  FuzzInput parent;
  const FuzzInput *donor; // the second parent of a crossover, or null
  uint64_t seed;
  uint8_t *child; // may be the parent's own bytes
  size_t capacity;
} InputMutation;

typedef struct FuzzTarget {
  // Reads its settings from the environment, and returns the `fuzzer` of the other calls, or null on an
  // error. `corpora` are the folders on the command line.
  void *(*open)(Arena *arena, Worker *worker, Strings corpora, Error *error);
  void (*close)(void *fuzzer);
  InputOutcome (*test)(void *fuzzer, FuzzInput input, Error *error);
  // Writes the child and sets its `size`. A size of 0 declines the request.
  bool (*mutate)(void *fuzzer, const InputMutation *mutation, size_t *size, Error *error);
} FuzzTarget;
