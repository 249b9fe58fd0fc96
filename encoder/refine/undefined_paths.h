// Any target refines a path on which the source is undefined. That is worth telling where it is the whole of
// a path and not just some of its inputs, since the fault is then the source's.
#pragma once

#include "encoder/state/encoding.h"

// Fills `blocks_return` and `pin_conflict` of the proof's caveats.
void note_undefined_paths(Encoding *enc);
