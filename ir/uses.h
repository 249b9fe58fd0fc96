// The values that an instruction uses, wherever it keeps them: operands, indices, bundles and the callee.
#pragma once

#include "ir/ir.h"
#include "support/vec.h"

typedef VEC(const IrValue *) IrUses;

// Replaces the contents of `uses`. The operands come first, in their order.
void ir_uses(Arena *arena, const IrInst *inst, IrUses *uses);
// Gives a copy of an instruction other values to use, in the order of ir_uses.
void ir_set_uses(Arena *arena, IrInst *copy, const IrValue *const *values);

// Whether the result is a function of the operands alone, so that computing it again is safe anywhere.
bool ir_is_pure_operation(const IrInst *inst);
// An alloca of the entry block with a constant size, which a function makes once.
bool ir_is_static_alloca(const IrInst *inst);
// What a vtable holds for a pure virtual function. Calling that is undefined in C++.
bool ir_is_pure_virtual(const IrFunction *function);
