// Counts the steps of a pipeline by pass and verdict.
#pragma once

#include "support/json.h"
#include "validator/result/result.h"

// A bounded proof that covers no execution decides nothing.
static inline Verdict step_verdict(const FunctionResult *result) {
  return result->vacuous && result->verdict == VERDICT_BOUNDED ? VERDICT_UNKNOWN : result->verdict;
}

// `pass` may be null.
void validation_count_step(Arena *arena, Validation *validation, const char *pass,
                           const FunctionResult *result);
// Adds the counts of another run, such as a shard or another file.
void validation_add_steps(Arena *arena, Validation *validation, const Validation *other);
StepCounts validation_step_totals(const Validation *validation);

// The fields "steps" and "steps_by_pass", which a result without steps lacks.
void step_counts_to_json(const Validation *validation, json_t *root);
void step_counts_from_json(Arena *arena, const json_t *root, Validation *validation);
