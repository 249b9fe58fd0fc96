// One of the two functions, as local proofs see it. A phi that has only one value is just another name for
// that value, and static allocas belong to no block.
#pragma once

#include "ir/analysis/dominators.h"
#include "ir/uses.h"

typedef VEC(const IrInst *) Instructions;

typedef struct LocalSide {
  const IrFunction *function;
  ControlFlow flow;
  Instructions allocas;
  // By block index.
  Instructions *arriving; // phis and a landing pad
  Instructions *body;     // the rest
  // By register.
  const IrValue **meaning; // null, or the one value of a phi
  const IrValue **root;    // the alloca or parameter that it is, or that it comes from by GEPs alone
} LocalSide;

LocalSide local_side(Arena *arena, const IrFunction *function);
const IrValue *resolved(const LocalSide *side, const IrValue *value);
// Like ir_uses, with each value resolved.
void resolved_uses(Arena *arena, const LocalSide *side, const IrInst *inst, IrUses *uses);
const IrValue *incoming_value(const LocalSide *side, const IrInst *phi, const IrBlock *from);

static inline const IrValue *root_of(const LocalSide *side, const IrValue *value) {
  return value->kind == IR_REGISTER ? side->root[value->index] : NULL;
}

static inline bool is_tail_call(const IrInst *inst) {
  return (inst->callee || (inst->op >= IR_MEMCPY && inst->op <= IR_MEMSET)) && (inst->flags & IR_TAIL);
}

// The instruction of a block that defines a value. Null for a constant, a parameter or a static alloca.
static inline const IrInst *definition_of(const IrValue *value) {
  return value->kind == IR_REGISTER && value->inst && !ir_is_static_alloca(value->inst) ? value->inst : NULL;
}
