#include "encoder/refine/match_by_order.h"

#include "encoder/memory/blocks.h"
#include "encoder/refine/refinement.h"

static uint32_t count_of(const IrFunction *function, IrOpcode op) {
  uint32_t count = 0;
  for (uint32_t b = 0; function->blocks && b < function->block_count; b++)
    for (uint32_t i = 0; i < function->blocks[b].inst_count; i++)
      count += function->blocks[b].insts[i].op == op;
  return count;
}

bool order_is_likely_kept(Encoding *enc) {
  return count_of(source_of(enc)->function, IR_ALLOCA) == count_of(target_of(enc)->function, IR_ALLOCA) &&
         count_of(source_of(enc)->function, IR_LAUNDER) == count_of(target_of(enc)->function, IR_LAUNDER);
}

Block *take_next_alloca(Executor *ex, OrderMatching *by_order, Term size, uint64_t align) {
  for (uint32_t id = 0; id < block_count(ex->enc); id++) {
    Block *block = block_by_id(ex->enc, id);
    if (block->kind != BLOCK_STACK || block->target_only || map_get(&by_order->taken_blocks, id)) continue;
    Term both = term_and(ex->t, block->exists, ex->state.guard);
    if (block->align > align || is_false(term_and(ex->t, both, same_leaves(ex->t, block->size, size))))
      continue;
    map_put(ex->arena, &by_order->taken_blocks, id, 1);
    return block;
  }
  return NULL;
}

uint32_t take_next_launder(Executor *ex, OrderMatching *by_order) {
  const Executor *source = source_of(ex->enc);
  for (size_t i = by_order->first_free_launder; i < source->executions.count; i++) {
    const Execution *launder = &source->executions.items[i];
    if (!launder->group || map_get(&by_order->taken_groups, launder->group)) {
      by_order->first_free_launder += i == by_order->first_free_launder;
    } else if (!is_false(term_and(ex->t, launder->guard, ex->state.guard))) {
      map_put(ex->arena, &by_order->taken_groups, launder->group, 1);
      return launder->group;
    }
  }
  return 0;
}

bool contradicts_order(Encoding *enc, const Counterpart *counterpart) {
  if (counterpart->is_group) return true;
  Blocks needed = {0}, present = {0};
  mentioned_locals(enc, counterpart->ours, &needed);
  mentioned_locals(enc, counterpart->theirs, &present);
  for (size_t i = 0; i < needed.count; i++) {
    bool found = needed.items[i]->target_only;
    for (size_t j = 0; j < present.count; j++) found |= present.items[j] == needed.items[i];
    if (!found) return true;
  }
  return false;
}
