// Cuts both functions into the same regions, and finds those that changed.
//
// A cut point is a pair of aligned blocks, and its region is all that it dominates up to the next cut points.
// Control enters a region only at its cut point. Both sides pass the same cut points in the same order, with
// the same memory, and with each related value of the target refining the source's: a simulation relation.
// Every region may assume that on entry, and must keep it at its exits.
#pragma once

#include "ir/equality.h"
#include "validator/local/alignment.h"

typedef struct Region {
  const IrBlock *entry;   // the source's
  IrBlocks blocks[SIDES]; // with each after its dominators
  IrBlocks exits[SIDES];  // the source's blocks of the cut points that each side can go to
  bool is_changed;
} Region;

typedef struct Partition {
  const Alignment *alignment;
  Arena *arena;
  bool *is_cut; // by the index of the source's block
  VEC(Region *) regions;
  Region **region_of[SIDES]; // by block index
  // By the source's register.
  const IrValue **related; // the target's value, or null
  bool *is_used_outside;   // of its region
  // By the target's register.
  const IrInst **original; // in an unchanged region, the source's instruction
  bool *is_shared;         // some value of the source is known to be related to it
} Partition;

// Starts with as many cut points as possible.
Partition partition_start(Arena *arena, const Alignment *alignment);
// Fills in the rest from `is_cut`, after dropping the cut points that can no longer be ones.
void partition_settle(Partition *partition, const IrComparison *comparison);

// Whether the source's value is a phi or a landing pad of a cut point.
bool arrives_at_cut(const Partition *partition, const IrValue *value);
// The target's value that other regions may assume to refine this one of the source, or null.
const IrValue *established(const Partition *partition, const IrValue *value);
bool has_block(const IrBlocks *blocks, const IrBlock *block);
