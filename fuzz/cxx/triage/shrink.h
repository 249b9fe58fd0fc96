// Reduces a generated program that fails.
#pragma once

#include "fuzz/cxx/batch/batch.h"

// Tells a long reduction to stop with its best result so far. A zeroed one is never met.
typedef struct StopCondition {
  bool (*is_met)(const void *context);
  const void *context;
} StopCondition;

static inline bool stop_is_due(StopCondition stop) {
  return stop.is_met && stop.is_met(stop.context);
}

// Leaves the simplest program found that has the same ending. With `alone`, each candidate is built by
// itself, which is many times slower.
bool shrink_program(const Batch *batch, bool alone, StopCondition stop, BatchCase *failing, Error *error);
