// The instructions and intrinsics that use memory.
#pragma once

#include "interpreter/machine.h"

// Returns false, having done nothing, if the instruction is not one of them.
bool access_execute(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                    Scalar *result);
// Volatile, or atomic with an ordering: another party may see it.
bool access_is_observable(const IrInst *inst);
// The operand of an observable access that is its pointer; null for a fence.
const IrValue *access_pointer(const IrInst *inst);
