// Turns a step that went wrong into a small pair that a person can read and a test can keep.
#pragma once

#include "validator/module/validate.h"

// Cuts the modules down as far as the failure survives, and sets `step` in the result, whose counterexample
// then refers to the small pair. Writes the pair if there is a folder. `after` is null if the pass left none.
bool record_wrong_step(Arena *arena, const IrInput *before, const IrInput *after, const char *folder,
                       const ValidateOptions *options, FunctionResult *result, Error *error);
// The same for a step that is cut already: takes the first of the ever wider pairs that fails in the same
// way.
bool record_wrong_slices(Arena *arena, const WrongStep *candidates, size_t count, const char *folder,
                         const ValidateOptions *options, FunctionResult *result, Error *error);

// A symbol can hold any byte and be longer than a file's name may be.
const char *symbol_file_stem(Arena *arena, const char *symbol);
