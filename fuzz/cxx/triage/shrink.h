// Reduces a generated program that fails.
#pragma once

#include "fuzz/cxx/batch/batch.h"

// Tells long work to finish with what it has. A zeroed one never does.
typedef struct Patience {
  bool (*is_over)(const void *context);
  const void *context;
} Patience;

static inline bool patience_is_over(Patience patience) {
  return patience.is_over && patience.is_over(patience.context);
}

// Leaves the simplest program found that has the same ending. With `alone`, each candidate is built by
// itself, which is many times slower.
bool shrink_program(const Batch *batch, bool alone, Patience patience, BatchCase *failing, Error *error);
