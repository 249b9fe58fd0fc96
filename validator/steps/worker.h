// Workers that decide one pair of slices after another, as `validate` decides two files. They know nothing of
// the record.
#pragma once

#include "support/process/pool.h"
#include "validator/module/validate.h"
#include "validator/steps/slices.h"

typedef struct StepRequest {
  const char *name; // of the symbol to decide
  SlicePair slices;
  double timeout;
  bool after_crash;
} StepRequest;

// A reply is for result_of_reply. The options outlast the pool.
Pool *step_pool_create(Arena *arena, const ValidateOptions *options);
bool step_pool_submit(Pool *pool, Arena *arena, const StepRequest *request, void *ticket, Error *error);
