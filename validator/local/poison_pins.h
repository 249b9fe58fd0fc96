// Where the source carries poison across a cut point, both sides go on with it, though the target may have
// any value there. Poison agrees with itself, so a pin of it would hide that the target's values differ.
#pragma once

#include "ir/ir.h"

// Whether a tagged access of the target pins a value that was computed, or that the source left in memory.
bool may_pin_carried_poison(Arena *arena, const IrFunction *source, const IrFunction *target);
