// What the fuzzer does about a failing program.
#pragma once

#include "fuzz/cxx/batch/batch.h"
#include "fuzz/cxx/causes.h"

typedef struct FailureHandler {
  Worker *worker;
  const Toolchain *toolchain;
  Causes causes;
  // The outcome of each recent failure without its known triggers; valid while no cause is added.
  Arena arena;
  size_t screened_with;
  VEC(struct Screening) screenings;
} FailureHandler;

// Deals with `failing[0]`. The others failed with the same flags and will follow, so they share its batch.
bool handle_failure(FailureHandler *handler, const char *flags, const BatchCase *const *failing, size_t count,
                    uint64_t programs, Error *error);
