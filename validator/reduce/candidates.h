// What the two reducers share.
#pragma once

#include "support/clock.h"
#include "support/interrupt.h"
#include "validator/reduce/reduce.h"

// The first incorrect function; of this kind, unless that is FAILURE_NONE. Null if there is none.
static inline const FunctionResult *first_failure(const Validation *validation, FailureKind kind) {
  for (size_t i = 0; i < validation->functions.count; i++) {
    const FunctionResult *result = &validation->functions.items[i];
    if (result->verdict == VERDICT_INCORRECT && (kind == FAILURE_NONE || result->kind == kind)) return result;
  }
  return NULL;
}

static inline bool nothing_to_reduce(const Validation *validation, Reduced *reduced) {
  const FunctionResult *worst = validation_worst(validation);
  *reduced = (Reduced){0};
  if (worst) reduced->result = *worst;
  return true;
}

static inline bool time_remains(double deadline) {
  return clock_now() < deadline && !interrupt_signal();
}

// A candidate that takes much longer than the original refutation is not worth waiting for.
static inline ValidateOptions candidate_options(const ValidateOptions *options,
                                                const FunctionResult *failure) {
  const double least_seconds = 5, slowdown = 4;
  ValidateOptions candidate = *options;
  double patience = least_seconds + slowdown * failure->seconds;
  if (patience < candidate.strategy.timeout) candidate.strategy.timeout = patience;
  candidate.progress = NULL;
  return candidate;
}
