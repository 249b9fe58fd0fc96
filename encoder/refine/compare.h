// Obliges the target's operands and memory at an event to refine the source's.
#pragma once

#include "encoder/state/executor.h"

// Covers the paths `when`. Returns false if the two plainly differ on all of them.
bool compare_events(Executor *ex, const Event *source, const Event *target, Term when);

void compare_values(Executor *ex, Value source, Value target, bool are_pointers, Term when,
                    const char *claim);
