// The blocks and groups that the source makes. refine/objects.c matches the target's with them.
#pragma once

#include "encoder/state/effects.h"

Block *allocate_in_source(Executor *ex, AllocationRequest allocation, Term *group);
Term regroup_in_source(Executor *ex, bool is_launder);
// Otherwise each of the source's pointers has its allocation's first group.
bool source_changes_groups(Encoding *enc);

// For either side: the same number whenever the run gets to the current allocation or launder again.
uint64_t allocation_key(const Executor *ex, AllocationRequest allocation);
uint64_t launder_key(const Executor *ex);
Block *new_local(Executor *ex, AllocationRequest allocation);

// For an alloca of the source itself. Null if the source has not got there.
Block *source_block_of(Encoding *enc, const IrInst *alloca);
