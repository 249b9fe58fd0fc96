// What reshape.c does to each part of one side.
#pragma once

#include "validator/local/alignment.h"

typedef struct ReshapePlan {
  uint32_t *anchor;     // by instruction: 0, or the number of the cut point just before it
  bool *is_dropped;     // by instruction
  bool *is_duplicated;  // by block
  uint32_t more_blocks; // at most
  bool changes;
} ReshapePlan;

void plan_reshaping(const Alignment *alignment, ReshapePlan plans[SIDES]);
// The one block that a branch on a constant goes to. Null for any other terminator.
const IrBlock *constant_successor(const IrInst *terminator);
