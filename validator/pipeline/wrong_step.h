// Turns a step that went wrong into a small pair that a person can read and a test can keep.
#pragma once

#include "validator/module/validate.h"

// Cuts the modules down as far as the failure survives, and sets `step` in the result, whose counterexample
// then refers to the small pair. Writes the pair if there is a folder. `after` is null if the pass left none.
bool record_wrong_step(Arena *arena, const IrInput *before, const IrInput *after, const char *folder,
                       const ValidateOptions *options, FunctionResult *result, Error *error);
