// Proves loops for every trip count, by induction.
//
// Both runs stop at the loop's cut point, and make an event there. They forget all that a round may change,
// go on from one arbitrary state that they share, and run a single round. Paths that leave the loop go on as
// usual. Those that come back to the cut point end in a second event, at which the two states must again be
// related as they were at the first. So the two sides go round together, and one ends only if the other does.
//
// What a round changes, and how the states are related, is guessed and then checked. A guess that fails is
// replaced by a weaker one, and the proof starts again: Houdini's method.
#pragma once

#include "encoder/state/effects.h"

// For encode_refinement: the source's and the target's.
const LoopCutter *loop_cutters(void);
// Once both have run. What the target makes before a loop cannot stand for what the source makes in each
// round, nor the other way about.
void check_hoisted_objects(Encoding *enc);
