// What the code before a region may have done to an alloca, or to the object behind a parameter.
#pragma once

#include "validator/local/alignment.h"

typedef struct SlotHistory {
  IrBlocks users;
  // On entry to each block, by index.
  bool *may_be_alive, *may_be_dead;
  bool *may_be_unset;  // during the block: nothing may have written all of it yet
  bool *may_be_copied; // some pointer into it is not a plain chain of GEPs
  bool *loads_fresh;   // the block itself leaves it unset, and then loads from it
} SlotHistory;

// Marks the blocks that can follow those in `pending`, without passing one that `stops`, which may be null.
void mark_later_blocks(Arena *arena, IrBlocks pending, const bool *stops, bool *marked);
// `root` is its own root. The answer is computed once.
const SlotHistory *slot_history(const Alignment *alignment, size_t side, const IrValue *root);
