// A small difference in spelling, once buried in later loads and branches, costs a hard query at every use.
// So the target settles it on the spot: if a value or a write provably equals one that the source made at the
// same point, the target goes on with the source's term. Hardware checkers call this equivalence sweeping.
#pragma once

#include "encoder/state/executor.h"

// For the source.
Value record_value(Executor *ex, Value value);
void record_write(Executor *ex, MemoryNode *write);
// For the target.
Value sweep_value(Executor *ex, Value value);
void sweep_write(Executor *ex, MemoryNode *write);
