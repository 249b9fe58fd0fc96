// Memory under !invariant.load never changes, not even for a moment. Loads, calls and exits check what it
// holds, which leaves the writes that the target takes back before any of them.
#pragma once

#include "encoder/state/encoding.h"

// Adds the obligations, once both sides have run.
void check_invariant_writes(Encoding *enc);
