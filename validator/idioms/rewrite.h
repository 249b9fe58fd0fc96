// Turns the source's loops into the memset, memmove or strlen that the target has in their place.
#pragma once

#include "ir/ir.h"

// Returns a copy of the source that is defined wherever the source is, and then does the same, provided that
// its claims (ir/claims.h) hold. Null if no loop seems to have become such an operation.
const IrFunction *rewrite_idioms(Arena *arena, const IrFunction *source, const IrFunction *target);
