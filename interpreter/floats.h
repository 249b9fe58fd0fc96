// Floating-point instructions on one lane, in every format. They are computed as exact fractions and then
// rounded to nearest even, so the host's floating point plays no part.
#pragma once

#include "interpreter/machine.h"

// Arithmetic, fcmp, casts, fabs, copysign and is.fpclass. `right` is null for one operand.
Scalar float_operate(ConcreteMachine *machine, IrOpcode op, const IrInst *inst, const IrType *from,
                     const IrType *to, const Scalar *left, const Scalar *right);
// What fast-math flags make of an operand or a result: poison for nnan and ninf, an open sign for nsz.
Scalar float_apply_flags(ConcreteMachine *machine, uint32_t flags, const IrType *type, const Scalar *value);
// The one bit of llvm.is.fpclass's mask that the concrete value has.
uint32_t float_class(const IrType *type, const Scalar *value);
