// The values of an instruction's operands: one Value for each scalar of the type.
#pragma once

#include "encoder/state/executor.h"

// Simplified for the current paths.
const Value *operand(Executor *ex, const IrValue *value);
const Value *symbolic_constant(Executor *ex, const IrValue *value);
// Lane `index` of a vector, or the scalar itself.
Value lane_of(const IrType *type, const Value *values, uint32_t index);
Value *new_values(Executor *ex, const IrType *type);
const Value *one_value(Executor *ex, Value value);

// The current paths know that `condition` has this value. Like GVN, they then use a constant's address in
// place of a pointer that equals it, which is how assumed vtables resolve calls.
void learn_from_condition(Executor *ex, const IrValue *condition, bool value);
// The same for an assumed condition that may be a type test, which in a whole program names a few vtables.
void learn_from_type_test(Executor *ex, const IrValue *condition);
// Refines the unknown result of llvm.type.checked.load, if the proof may take the program to be whole.
const Value *checked_load_in_whole_program(Executor *ex, const IrFunction *load, const Value *unknown);
