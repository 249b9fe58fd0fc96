// The target's calls may promise no more about their callees than is known without the target's word.
#pragma once

#include "encoder/state/frame.h"

// What the target infers for a function that both modules define is checked by that function's own verdict.
// A proof that uses it relies on that verdict; one that leaves it out on both sides does not.
// Returns false if the callee is not such a function.
bool add_inferred_attributes(Executor *ex, IrAttributes *summary, const IrFunction *callee);
// For the target's current call: what does not rest on the target's word.
const IrAttributes *trusted_summary(Executor *ex, const IrFunction *callee);
// Fails the proof on the current paths if `unfounded` has any attribute.
void require_no_attribute(Executor *ex, const IrAttributes *unfounded);

// The source records these calls, and the target's are checked against them.
void record_inlined_call(Executor *ex, const CallTarget *call);
void check_inlined_call(Executor *ex, const CallTarget *call);
void record_library_call(Executor *ex, const CallTarget *call);
void check_library_call(Executor *ex, const CallTarget *call);
