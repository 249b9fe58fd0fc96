// Constants as values and as the initial contents of globals.
#pragma once

#include "interpreter/machine.h"

// Evaluated once for each machine.
const Scalar *constant_value(ConcreteMachine *machine, const IrValue *constant);
// Writes a constant of any size into an object whose cells are still zero.
void constant_write(ConcreteMachine *machine, Object *object, uint64_t address, const IrValue *constant);
