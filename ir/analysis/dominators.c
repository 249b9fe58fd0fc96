#include "ir/analysis/dominators.h"

static void find_predecessors(Arena *arena, ControlFlow *flow) {
  for (uint32_t at = 0; at < flow->nest->count; at++) {
    const IrBlock *block = flow->nest->order[at];
    const IrInst *exit = ir_terminator(block);
    for (uint32_t i = 0; i < exit->block_count; i++) {
      IrBlocks *known = &flow->predecessors[exit->blocks[i]->index];
      if (!known->count || known->items[known->count - 1] != block) PUSH(arena, known, block);
    }
  }
}

// A block's dominators come before it in the order.
static const IrBlock *common_dominator(const ControlFlow *flow, const IrBlock *x, const IrBlock *y) {
  const uint32_t *position = flow->nest->position;
  while (x != y) {
    if (position[x->index] > position[y->index])
      x = flow->dominator[x->index];
    else
      y = flow->dominator[y->index];
  }
  return x;
}

// Cooper, Harvey and Kennedy's iteration. Returns whether anything changed.
static bool improve_dominators(ControlFlow *flow) {
  bool changed = false;
  for (uint32_t at = 1; at < flow->nest->count; at++) {
    const IrBlock *block = flow->nest->order[at], *best = NULL;
    const IrBlocks *predecessors = &flow->predecessors[block->index];
    for (size_t i = 0; i < predecessors->count; i++) {
      const IrBlock *from = predecessors->items[i];
      if (from->index == 0 || flow->dominator[from->index])
        best = best ? common_dominator(flow, best, from) : from;
    }
    changed |= flow->dominator[block->index] != best;
    flow->dominator[block->index] = best;
  }
  return changed;
}

static void number_subtrees(Arena *arena, ControlFlow *flow, uint32_t block_count) {
  const LoopNest *nest = flow->nest;
  uint32_t *below = NEW_ARRAY(arena, uint32_t, block_count);
  for (uint32_t at = nest->count; at-- > 1;)
    below[flow->dominator[nest->order[at]->index]->index] += 1 + below[nest->order[at]->index];
  flow->first[0] = flow->last[0] = 1;
  for (uint32_t at = 1; at < nest->count; at++) {
    uint32_t index = nest->order[at]->index, parent = flow->dominator[index]->index;
    flow->first[index] = flow->last[index] = flow->last[parent] + 1;
    flow->last[parent] += 1 + below[index];
  }
}

ControlFlow ir_control_flow(Arena *arena, const IrFunction *function) {
  uint32_t count = function->block_count;
  ControlFlow flow = {ir_loop_nest(arena, function),
                      NEW_ARRAY(arena, IrBlocks, count),
                      NEW_ARRAY(arena, const IrBlock *, count),
                      NEW_ARRAY(arena, const IrBlock *, count),
                      NEW_ARRAY(arena, uint32_t, count),
                      NEW_ARRAY(arena, uint32_t, count)};
  find_predecessors(arena, &flow);
  while (improve_dominators(&flow)) continue;
  number_subtrees(arena, &flow, count);
  const LoopNest *nest = flow.nest;
  for (uint32_t at = 0, header = 0; at < nest->count; at++) {
    if (at >= nest->loop_end[header]) header = at;
    if (nest->loop_end[header]) flow.outer_loop[nest->order[at]->index] = nest->order[header];
  }
  return flow;
}

bool ir_is_available(const ControlFlow *flow, const IrValue *value, const IrBlock *block) {
  const IrInst *inst = value->kind == IR_REGISTER ? value->inst : NULL;
  if (!inst) return true;
  if (inst->op != IR_INVOKE) return inst->block != block && ir_dominates(flow, inst->block, block);
  const IrBlock *normal = inst->blocks[0];
  return flow->predecessors[normal->index].count == 1 && ir_dominates(flow, normal, block);
}
