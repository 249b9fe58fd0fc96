// The order in which a function's blocks run: a weak topological order (Bourdoncle), in which each loop is
// a contiguous range that starts with its header. It exists for irreducible control flow too.
#pragma once

#include "ir/ir.h"

typedef struct LoopNest {
  uint32_t count; // of reachable blocks
  const IrBlock **order;
  uint32_t *position;   // by block index
  uint32_t *loop_end;   // by position: for a header, the position after its loop; else 0
  bool *tests_at_latch; // by the position of a header: the loop can be left where it would repeat
  bool *outlives_loop;  // by register: used after the loop that defines it
  bool *is_used;        // by register
  bool *has_lifetime;   // by register: an alloca that is dead until llvm.lifetime.start
} LoopNest;

const LoopNest *ir_loop_nest(Arena *arena, const IrFunction *function);
