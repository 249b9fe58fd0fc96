// A proof within a bound says nothing of a side that is still looping when the other is done. These are the
// paths on which to look for such a run; only the interpreter can tell that it never ends.
#pragma once

#include "encoder/refine/refinement.h"
#include "encoder/state/constraints.h"

// One goal for each place where `side` is cut off, and where it would be wrong to go on for ever.
Constraints outlasting_runs(Encoding *enc, Side side);
