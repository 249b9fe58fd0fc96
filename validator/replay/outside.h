// Runs an unknown callee: it does what its outcome proposes, as far as its effect summary allows.
#pragma once

#include "validator/replay/effect_summary.h"

// Acts on the sides that are live and ends their calls. Returns false if the callee never returns.
bool outside_act(Lockstep *lockstep, const EffectSummary *summary, const Outcome *outcome, bool must_unwind);
// A result that the attributes allow, for an outcome that proposes none.
void outside_default_result(Lockstep *lockstep, const IrType *type, const IrValueAttributes *attributes,
                            Scalar *values[SIDE_COUNT]);
// The builtin allocation at which one side has stopped fails: it throws, or returns null.
void outside_fail_allocation(Lockstep *lockstep, SideId side, bool throws, const Outcome *outcome);
