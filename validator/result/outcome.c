#include "validator/result/outcome.h"

#include <string.h>

const char *run_outcome_name(RunOutcome outcome) {
  static const char *const NAMES[] = {"passed", "failed", "broken", "undecided"};
  return NAMES[outcome];
}

// A step of a pipeline puts its own name first.
bool result_is_cut_short(const FunctionResult *result) {
  return result->verdict == VERDICT_UNKNOWN && strstr(result->reason, REASON_CUT_SHORT);
}

bool result_ran_out(const FunctionResult *result) {
  const char *reason = result->reason;
  return result_is_cut_short(result) ||
         (result->verdict == VERDICT_UNKNOWN &&
          (strstr(reason, "timeout") || strstr(reason, "out of memory") || strstr(reason, "too large")));
}

RunOutcome validation_outcome(const Validation *validation) {
  const FunctionResult *worst = validation_worst(validation);
  if (!worst || verdict_is_proof(worst->verdict)) return RUN_PASSED;
  if (worst->verdict == VERDICT_INCORRECT) return RUN_FAILED;
  for (size_t i = 0; i < validation->functions.count; i++)
    if (result_is_cut_short(&validation->functions.items[i])) return RUN_BROKEN;
  return RUN_UNDECIDED;
}
