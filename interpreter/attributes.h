// Attributes and metadata that constrain one value, and llvm.assume.
#pragma once

#include "interpreter/machine.h"

// Makes the value poison where that is the penalty. Returns false if the machine has failed.
bool attributes_apply(ConcreteMachine *machine, const IrValueAttributes *attributes, const IrType *type,
                      Scalar *value);
// Adds the attributes in `more`. Of ranges and of `initializes`, one list is kept.
void attributes_merge(IrValueAttributes *attributes, const IrValueAttributes *more);
bool assume_execute(ConcreteMachine *machine, const IrInst *inst, const Scalar *condition);
bool range_contains(const IrRange *range, const Scalar *value, uint32_t width);
