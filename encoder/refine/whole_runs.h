// norecurse and willreturn are also about the runs that a bounded proof leaves out, so no obligation alone
// could check them.
#pragma once

#include "encoder/state/executor.h"

// Takes the function flags that only the target has. Returns those that each of its calls must then have.
uint32_t check_whole_runs(Executor *ex, uint32_t added);
// Whether the source could not legally loop for ever without a side effect.
bool must_return(const Executor *ex);
