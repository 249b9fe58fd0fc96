// How a whole run ended. The exit code and every report take it from here, so that they cannot disagree.
#pragma once

#include "validator/result/result.h"

// The values are the exit codes.
typedef enum RunOutcome {
  RUN_PASSED,
  RUN_FAILED,
  RUN_BROKEN, // an input is unreadable, or an interrupt or a fault of the machine cut the run short
  RUN_UNDECIDED,
} RunOutcome;

const char *run_outcome_name(RunOutcome outcome); // "passed", "failed", "broken" or "undecided"

bool result_is_cut_short(const FunctionResult *result);
// Whether it is `unknown` for lack of time or memory, or was cut short.
bool result_ran_out(const FunctionResult *result);
RunOutcome validation_outcome(const Validation *validation);
