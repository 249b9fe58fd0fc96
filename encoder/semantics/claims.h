// The claims of a rewritten source: see ir/claims.h.
#pragma once

#include "encoder/state/executor.h"

// For an assume that has a claim.
void claim_operand(Executor *ex);
// After a memmove that has one.
void claim_copy_order(Executor *ex);
