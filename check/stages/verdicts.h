// From the validator's results to the answer's problems and counts.
#pragma once

#include "check/stages/optimizations.h"

// Adds to the answer's one part. What it keeps is copied to the arena. Returns false if any result was cut
// short.
bool add_verdicts(const CheckSession *session, Arena *arena, const Optimization *optimization,
                  const Validation *validation, ProjectAnswer *answer);
