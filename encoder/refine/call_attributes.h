// What is known about a callee without the word of the target's call site.
#pragma once

#include "encoder/state/frame.h"

// What the target infers for a function that both modules define is checked by that function's own verdict.
// A proof that uses it relies on that verdict; one that leaves it out on both sides does not.
// Returns false if the callee is not such a function.
bool add_inferred_attributes(Executor *ex, IrAttributes *summary, const IrFunction *callee);
// For the current call: what rests on neither its site nor the target's word.
const IrAttributes *trusted_summary(Executor *ex, const IrFunction *callee);
