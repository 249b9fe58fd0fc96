#include "ir/analysis/progress.h"

#include "ir/analysis/dominators.h"

bool ir_may_spin_at(Arena *arena, const IrBlock *block) {
  const IrFunction *function = block->function;
  if (function->attributes->flags & (IR_MUSTPROGRESS | IR_WILLRETURN)) return false;
  // An outer loop's promise binds the inner ones, and a cycle may pass through several of them.
  const IrBlock **outer_loop = ir_control_flow(arena, function).outer_loop;
  for (uint32_t b = 0; b < function->block_count && outer_loop[block->index]; b++)
    if (outer_loop[b] == outer_loop[block->index] &&
        (ir_terminator(&function->blocks[b])->flags & IR_LOOP_MUST_PROGRESS))
      return false;
  return true;
}

bool ir_loop_must_progress(const LoopNest *nest, const IrBlock *header) {
  uint32_t start = nest->position[header->index];
  if (start >= nest->count || !nest->loop_end[start]) return false;
  for (uint32_t at = start; at < nest->loop_end[start]; at++) {
    const IrInst *exit = ir_terminator(nest->order[at]);
    for (uint32_t i = 0; i < exit->block_count; i++)
      if (exit->blocks[i] == header && !(exit->flags & IR_LOOP_MUST_PROGRESS)) return false;
  }
  return true;
}
