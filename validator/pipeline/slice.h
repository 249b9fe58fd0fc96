// Cuts a module down to a few functions and what they refer to.
#pragma once

#include "ir/load/load.h"
#include "support/vec.h"

// Other functions become declarations, except those in `bodies`; null keeps every body that is reachable.
// Returns text without debug info, or null if the input is unreadable.
const char *slice_module(Arena *arena, const IrInput *input, const Strings *roots, const Strings *bodies);
