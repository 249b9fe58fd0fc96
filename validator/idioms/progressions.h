// The values of a loop of one block that change by a constant from round to round.
#pragma once

#include "ir/ir.h"
#include "support/vec.h"

typedef struct Progressions {
  Arena *arena;
  const IrBlock *loop;
  VEC(const IrInst *) extensions; // the steps found so far hold only while their operands do not wrap
} Progressions;

static inline bool is_defined_in(const IrBlock *loop, const IrValue *value) {
  return value->kind == IR_REGISTER && value->inst && value->inst->block == loop;
}

static inline uint64_t magnitude(int64_t step) {
  return step < 0 ? -(uint64_t)step : (uint64_t)step;
}

// Finds what each round adds to the value, modulo its width. That is 0 if the value stays the same.
bool find_step(Progressions *progressions, const IrValue *value, int64_t *step);
// Whether the value is a counter that would be poison once it has wrapped.
bool is_poison_after_wrap(const IrBlock *loop, const IrValue *value, bool is_signed);
// Takes off the constant offsets that the loop adds to a pointer, and sums them up in `offset`.
const IrValue *without_offsets(const IrBlock *loop, const IrValue *pointer, int64_t *offset);
