// Attributes and metadata that promise something about one value, and llvm.assume.
#pragma once

#include "interpreter/machine.h"

// Makes the value poison where that is the penalty. Returns false if the machine has failed.
bool promises_apply(Machine *machine, const IrValueAttributes *promises, const IrType *type, Scalar *value);
// Adds what `more` promises. Of ranges and of `initializes`, one list is kept.
void promises_merge(IrValueAttributes *promises, const IrValueAttributes *more);
bool promises_assume(Machine *machine, const IrInst *inst, const Scalar *condition);
bool range_contains(const IrRange *range, const Scalar *value, uint32_t width);
