// The first guess at how the two sides' objects match. Most passes leave allocations and launders alone, and
// then the n-th of the target matches the n-th of the source. That needs no second run, and it also matches
// pointers whose escape is hidden in a long copy.
#pragma once

#include "encoder/refine/counterparts.h"
#include "encoder/state/executor.h"

typedef struct OrderMatching {
  Map taken_blocks, taken_groups;
  size_t first_free_launder; // among the source's executions
} OrderMatching;

// Whether the two functions have equally many allocas and launders.
bool order_is_likely_kept(Encoding *enc);
// Each takes the source's next one on the current paths. Null or 0 if there is none.
Block *take_next_alloca(Executor *ex, OrderMatching *by_order, Term size, uint64_t align);
uint32_t take_next_launder(Executor *ex, OrderMatching *by_order);
// Whether the target has a matched object where the source has something else.
bool contradicts_order(Encoding *enc, const Counterpart *counterpart);
