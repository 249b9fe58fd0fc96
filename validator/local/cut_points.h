// Which aligned blocks can be cut points.
#pragma once

#include "validator/local/regions.h"

// Drops cut points until each region has one entry on both sides, and holds all the uses of any alloca that
// only one side has. Fills `regions` and `region_of`.
void form_regions(Partition *partition);
