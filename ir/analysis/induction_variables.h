// Counters and pointers that a loop moves by a constant in each round.
#pragma once

#include "ir/ir.h"

// How far a phi moves, or a value that is such a phi plus a constant. 0 for any other value.
int64_t ir_induction_step(const IrValue *value);
// If the block branches on a comparison of that phi, or of it plus a constant: the other operand. Else null.
const IrValue *ir_tested_limit(const IrBlock *block, const IrValue *counter);
