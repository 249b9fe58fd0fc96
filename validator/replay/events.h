// Observable events: which stops of a machine are events, and whether the two sides make the same one.
#pragma once

#include "validator/replay/effect_summary.h"

// Runs one side up to its next event, its end or its failure. At a call, it fills `summary`.
void events_advance(Lockstep *lockstep, SideId side, EffectSummary *summary);
// Compares what the sides are about to do, and narrows the source's effect summary to what the callee can be
// trusted to have. Returns false once the run is over.
bool events_compare(Lockstep *lockstep, EffectSummary *source, const EffectSummary *target);
