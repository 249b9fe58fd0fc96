// Appends code to the block before a loop, in the copy of a function.
#pragma once

#include "ir/builder.h"

typedef struct Emitter {
  IrBuilder *builder;
  const IrBlock *block;
  const IrValue **first_round; // by the original's register: the copy's value in the loop's first round
  const IrType *size_type;     // an integer as wide as a pointer
} Emitter;

// Gives the instruction a result if it has a type.
const IrValue *emit_instruction(const Emitter *e, IrInst inst, const IrValue *const *uses);
const IrValue *emit_number(const Emitter *e, const IrType *type, int64_t number);
const IrValue *emit_binary(const Emitter *e, IrOpcode op, uint32_t flags, const IrValue *x, const IrValue *y);
const IrValue *emit_comparison(const Emitter *e, IrIntPredicate predicate, const IrValue *x,
                               const IrValue *y);
// Extends with zeros, or truncates.
const IrValue *emit_resized(const Emitter *e, const IrValue *x, const IrType *type);
// An integer or a pointer after so many rounds, each of which adds `step`.
const IrValue *emit_advanced(const Emitter *e, const IrValue *start, const IrValue *rounds, int64_t step);

static inline const IrValue *in_first_round(const Emitter *e, const IrValue *original) {
  return original->kind == IR_REGISTER ? e->first_round[original->index] : original;
}
