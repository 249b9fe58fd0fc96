// Where a function may loop for ever without a side effect, and still be defined.
#pragma once

#include "ir/ir.h"

// Whether nothing in its function promises progress for a cycle through this block. Errs toward false.
bool ir_may_spin_at(Arena *arena, const IrBlock *block);
