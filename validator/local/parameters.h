// Which pointers may be based on which parameters, for attributes such as readonly and captures. A copy that
// goes through memory does not count: the encoder checks that where it is made.
#pragma once

#include "validator/local/alignment.h"

// By register: the parameter_bit of each.
const uint64_t *find_based_on(Arena *arena, const LocalSide *side);
// Whether a value of the target may be based on a parameter with attributes, though the one that it replaces
// is not. A region gives both sides the same input, so the source would seem to make the target's uses.
bool spreads_a_parameter(const Alignment *alignment, const uint64_t *const *based_on);
