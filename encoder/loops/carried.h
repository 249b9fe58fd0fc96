// The registers that carry values from one round of a loop to the next. Each of their scalars is a *slot*.
#pragma once

#include "encoder/state/effects.h"

typedef struct Slot {
  const IrValue *reg;
  const IrType *type; // of the scalar
  uint32_t scalar;
  bool is_derived; // computed from earlier slots, between the header and the cut point
} Slot;

typedef VEC(Slot) Slots;

Slots carried_slots(Executor *ex, const CutLoop *loop);
// One value for each slot, on the current paths.
Value *read_slots(Executor *ex, const Slots *slots);
// Sets the registers. Derived slots are computed again, and `values` gets the results.
void write_slots(Executor *ex, const Slots *slots, Value *values);
