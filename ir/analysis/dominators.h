// A function's control flow among its reachable blocks: predecessors, dominators and loops.
#pragma once

#include "ir/analysis/loop_nest.h"
#include "support/vec.h"

typedef VEC(const IrBlock *) IrBlocks;

// The arrays go by block index.
typedef struct ControlFlow {
  const LoopNest *nest;
  IrBlocks *predecessors;     // each once
  const IrBlock **dominator;  // the immediate one; null for the entry and for an unreachable block
  const IrBlock **outer_loop; // the header of the outermost loop around the block, or null
  uint32_t *first, *last;     // the block's subtree of dominators, as a range of numbers; 0 if unreachable
} ControlFlow;

ControlFlow ir_control_flow(Arena *arena, const IrFunction *function);

static inline bool ir_is_reachable(const ControlFlow *flow, const IrBlock *block) {
  return flow->first[block->index] != 0;
}

// A block dominates itself.
static inline bool ir_dominates(const ControlFlow *flow, const IrBlock *x, const IrBlock *y) {
  return flow->first[x->index] <= flow->first[y->index] && flow->first[y->index] <= flow->last[x->index];
}

// Whether a value has been computed whenever `block` is entered.
bool ir_is_available(const ControlFlow *flow, const IrValue *value, const IrBlock *block);
