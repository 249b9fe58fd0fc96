// Instructions that make pointers, on one lane.
#pragma once

#include "interpreter/machine.h"

// Gives the pointer a copy of `origin`.
void pointer_set_origin(ConcreteMachine *machine, Scalar *pointer, const Origin *origin);
// Finds the object of a value that has become a pointer by inttoptr or a load.
void pointer_settle(ConcreteMachine *machine, Scalar *pointer);
// The same pointer, `offset` bytes on.
Scalar pointer_add(const ConcreteMachine *machine, const Scalar *pointer, uint64_t offset);

Scalar pointer_gep(ConcreteMachine *machine, const IrInst *inst, const Scalar *base, uint32_t lane);
Scalar pointer_to_integer(ConcreteMachine *machine, const Scalar *pointer, uint32_t width, bool exposes);
Scalar pointer_from_integer(ConcreteMachine *machine, const Scalar *integer, uint32_t width);
Scalar pointer_launder(ConcreteMachine *machine, const IrInst *inst, const Scalar *pointer);
Scalar pointer_strip(ConcreteMachine *machine, const Scalar *pointer);
Scalar pointer_mask(ConcreteMachine *machine, const Scalar *pointer, const Scalar *mask);
