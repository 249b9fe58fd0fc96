// The choices that LLVM leaves to an execution: what freeze gives, llvm.is.constant, a spurious failure.
#pragma once

#include "interpreter/machine.h"

// Picks the unknown bits of `value`. The result is known if the machine's tape covers them, and else open.
Scalar choice_make(ConcreteMachine *machine, const IrInst *inst, uint32_t nth, uint32_t lane,
                   const Scalar *value, uint32_t width);
// A yes or no; no, unless the host or the tape says otherwise.
Scalar choice_of_bit(ConcreteMachine *machine, const IrInst *inst, uint32_t lane);
void choice_freeze(ConcreteMachine *machine, const IrInst *inst, const Scalar *value, Scalar *result);
