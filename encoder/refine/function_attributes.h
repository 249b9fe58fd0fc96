// Holds each access, capture and call of the target to all of its function's attributes. The checks take
// whatever might break an attribute as breaking it. For an attribute that the source has too, they run on the
// source as well, and what they find there is a precedent that excuses the target.
#pragma once

#include "encoder/state/executor.h"

// At the entry of either run.
void monitor_attributes(Executor *ex);
