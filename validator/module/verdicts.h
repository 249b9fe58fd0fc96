// Gets a verdict for each selected pair, including what that needs of other functions.
#pragma once

#include "validator/module/pairing.h"

// One result for each pair, in order. That of a pair that is not selected may be empty.
FunctionResult *decide_pairs(Arena *arena, const Pairing *pairing, const ValidateOptions *options);
