// Checks the attributes that the target function has and the source lacks, such as those that LLVM infers.
#pragma once

#include "encoder/state/executor.h"

// Call at the target's entry. Sets the executor's monitor if there is anything to check.
void monitor_new_attributes(Executor *ex);
