// From the validator's results to the answer's problems and counts.
#pragma once

#include "check/stages/optimizations.h"

// Whether the run ended before the result was tried, so that it says nothing of the function.
bool was_not_reached(const FunctionResult *result);
// Adds to the answer's one part. What it keeps is copied to the arena. Returns false if any result was cut
// short.
bool add_verdicts(const CheckSession *session, Arena *arena, const Optimization *optimization,
                  const Validation *validation, ProjectAnswer *answer);
