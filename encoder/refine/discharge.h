// Proves an obligation from the facts about the same atoms, on decision diagrams alone. Nearly all are
// copies of a fact, or follow from two (an access between two others is in bounds too).
#pragma once

#include "encoder/solver/search.h"
#include "encoder/state/encoding.h"

// Returns the goal, narrowed to the paths that remain in doubt. None remain if its guard is false.
Constraint discharge(Encoding *enc, Constraint goal);
// Whether the facts imply the goal, as far as a few cheap queries can tell.
bool follows_easily(Encoding *enc, Constraint goal);
