// The source's blocks may lie anywhere, so a proof may put them where they suit the target.
#pragma once

#include "encoder/state/executor.h"

// The target relies on more alignment than the source's block promises.
void place_aligned(Encoding *enc, const Block *block, uint64_t align);
// Once the target has run for the last time.
void add_placement_axioms(Encoding *enc);
