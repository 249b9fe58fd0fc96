// Floating point. Signs, classes and comparisons are exact; arithmetic and conversions are uninterpreted
// unless their operands are constants.
#pragma once

#include "encoder/state/executor.h"

Value float_operation(Executor *ex, const IrInst *inst, const IrType *type, const Value *operands);
// Applies nnan and ninf to a value of the instruction's type. Other fast-math flags make it uninterpreted.
Value with_float_flags(Executor *ex, const IrInst *inst, Value value);
// The same for the whole result of the current call or phi.
const Value *with_result_flags(Executor *ex, const Value *result);
// `classes` is the mask of llvm.is.fpclass.
Term float_in_classes(Terms *t, IrFloatFormat format, Term bits, uint32_t classes);
