// Counters and pointers that a loop moves by a constant in each round.
#pragma once

#include "ir/ir.h"

// How far a phi moves, or a value that is such a phi plus a constant. 0 for any other value.
int64_t ir_induction_step(const IrValue *value);
