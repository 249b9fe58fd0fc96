// Paths that meet: at a block, after a call, or at a callee's exit.
#pragma once

#include "encoder/state/frame.h"

void arrive(Executor *ex, Arrivals *arrivals, PathState state, const Value *values);
// Empties the list into the run's state. Returns the `count` merged values, or null if no path arrived.
const Value *merge_arrivals(Executor *ex, Arrivals *arrivals, uint64_t count);
