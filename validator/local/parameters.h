// Which pointers may be based on which parameters, for attributes such as readonly and captures. A copy that
// goes through memory does not count: the encoder checks that where it is made.
#pragma once

#include "validator/local/side.h"

// By register: the parameter_bit of each.
const uint64_t *find_based_on(Arena *arena, const LocalSide *side);
