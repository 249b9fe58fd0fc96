// A value that crosses a cut point is then taken to be poison or one value, as an input is, and never undef.
// That hides nothing unless the target makes a new use of such a value.
#pragma once

#include "validator/local/alignment.h"

// By the index of each block of the target: whether it may.
bool *find_new_uses_of_undef(const Alignment *alignment);
// Whether no block does.
bool can_cut_loops(const Alignment *alignment);
