// What keeps a proof from forgetting the state at a cut point.
#pragma once

#include "validator/local/regions.h"

// Whether the functions keep no state but values and memory.
bool can_be_partitioned(const Alignment *alignment);
// Marks the blocks of the target that must not be in a changed region.
void find_hidden_objects(const Alignment *alignment, bool *blocked);

// Collects the ids, as the source has them, of the target's alias scopes that also matter outside the region.
// Returns false if the region changes when such a scope begins.
bool find_shared_scopes(const Partition *partition, const Region *region, Map *shared);
// Whether a tail call of the target might reach an alloca of another region that the source lacks.
bool hides_alloca_from_tail_call(const Alignment *alignment, const Region *region);
// Whether the target alone says that a loop through a cut point must make progress.
bool adds_progress(const Alignment *alignment, const Region *region);
