// LLVM sees every call of an internal function, so it may keep only what those calls need. Such a function
// need not refine its original for all inputs.
#pragma once

#include "ir/ir.h"

// The proofs of the callers run such a function's body, and so never test what its attributes say of it. This
// is the target without those that it has gained, which the target refines if they hold; null if it has none.
// `is_exact` becomes false if it also lacks some that the source may have had, on a parameter that has moved.
const IrFunction *without_gained_attributes(Arena *arena, const IrFunction *source, const IrFunction *target,
                                            bool *is_exact);

// Whether the target shows any sign of having been fitted to its callers.
bool may_be_specialized(const IrFunction *source, const IrFunction *target);
