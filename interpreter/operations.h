// Instructions and constant expressions that only compute a value from their operands.
#pragma once

#include "interpreter/machine.h"

// `result` has room for the scalars of the instruction's type and overlaps no operand.
void operation_evaluate(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                        Scalar *result);
// The number that llvm.eh.typeid.for gives, which depends on the name alone. Null is catch-all.
uint32_t operation_type_id(const IrGlobal *type_info);
// The global that an operand of a clause or of llvm.eh.typeid.for names, or null.
const IrGlobal *operation_type_info(const IrValue *operand);
