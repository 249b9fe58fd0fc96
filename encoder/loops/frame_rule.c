#include "encoder/loops/frame_rule.h"

#include "encoder/loops/source_loops.h"
#include "encoder/memory/history.h"

static void collect_changes(Executor *ex, const MemoryNode *node, uint32_t first, Map *seen,
                            MemoryWrites *changes) {
  for (; node && node->id >= first && !map_get(seen, node->id); node = node->previous) {
    map_put(ex->arena, seen, node->id, 1);
    for (uint32_t i = 0; node->kind == MEMORY_MERGE && i < node->count; i++)
      collect_changes(ex, node->incoming[i].memory, first, seen, changes);
    if (node->kind > MEMORY_MERGE) PUSH(ex->arena, changes, node);
  }
}

MemoryWrites round_changes(Executor *ex, const Round *round) {
  MemoryWrites changes = {0};
  collect_changes(ex, ex->state.memory, round->first_node, &(Map){0}, &changes);
  return changes;
}

static bool is_possible(Executor *ex, Term condition) {
  return !is_false(condition) && !is_false(term_and(ex->t, condition, ex->state.guard));
}

static void learn_effects(Executor *ex, LoopEffects *known, uint8_t effects, bool frees) {
  if (!(effects & ~known->effects) && frees <= known->frees) return;
  known->effects |= effects;
  known->frees |= frees;
  ex->enc->proof->revised = true;
}

static void check_outside(Executor *ex, LoopEffects *known, const MemoryNode *change) {
  if (change->kind != MEMORY_CALL) {
    const Block *local = local_block(ex->enc, change->block);
    if (!local) learn_effects(ex, known, IR_WRITES_OTHER, change->kind == MEMORY_END);
    return;
  }
  const Event *call = change->event;
  uint8_t effects = (uint8_t)~call->summary->forbidden & IR_WRITES;
  for (size_t i = 0; i < call->footprint.count; i++)
    if (call->footprint.items[i].writes && !local_block(ex->enc, call->footprint.items[i].block))
      effects |= IR_WRITES_OTHER;
  learn_effects(ex, known, effects, effects && !(call->summary->flags & IR_NOFREE));
}

// The history has only the event of an inner loop, and not what its rounds do.
static uint64_t restarts_within(Encoding *enc, const MemoryNode *change, const Block *local) {
  const SourceLoop *inner = change->kind == MEMORY_CALL ? loop_entered_by(enc, change->event) : NULL;
  return inner ? map_get(&inner->round.effects->locals, local->origin) & LOCAL_RESTARTS : 0;
}

// LocalUse bits for what the changes do to a local.
static uint64_t uses_of(Executor *ex, LoopEffects *known, const MemoryWrites *changes, const Block *local) {
  uint64_t uses = 0;
  for (size_t i = 0; i < changes->count; i++) {
    const MemoryNode *change = changes->items[i];
    Term touches = change->kind == MEMORY_CALL ? event_may_write(ex->enc, change->event, local->self)
                                               : same_block(ex->enc, change->block, local->self);
    bool is_marker = change->kind == MEMORY_BEGIN || change->kind == MEMORY_END;
    if (!is_possible(ex, touches) ||
        (is_marker && local->kind == BLOCK_STACK && change->block != local->self))
      continue;
    uses |= LOCAL_WRITTEN | (is_marker && local->kind == BLOCK_STACK ? LOCAL_RESTARTS : 0);
    uses |= restarts_within(ex->enc, change, local);
    if (is_marker && local->kind != BLOCK_STACK) learn_effects(ex, known, 0, true);
  }
  return uses;
}

static Term is_alive_at(Executor *ex, const MemoryNode *memory, const Block *local) {
  return term_and(ex->t, ex->state.guard, memory_alive(ex->enc, memory, local->self));
}

void check_frame(Executor *ex, const Round *round, Map *own_locals) {
  Encoding *enc = ex->enc;
  MemoryWrites changes = round_changes(ex, round);
  for (size_t i = 0; i < changes.count; i++) check_outside(ex, round->effects, changes.items[i]);
  for (uint32_t id = 0; changes.count && id < block_count(enc); id++) {
    const Block *local = block_by_id(enc, id);
    uint64_t uses = local->kind >= BLOCK_STACK ? uses_of(ex, round->effects, &changes, local) : 0;
    if (!uses) continue;
    Term was_alive = is_alive_at(ex, round->at_start, local);
    if (local->kind == BLOCK_STACK && was_alive != is_alive_at(ex, ex->state.memory, local))
      give_up(enc, PROOF_FAILED, "an alloca is alive in only some rounds of a loop");
    if (is_false(was_alive)) continue;
    bool is_own =
        own_locals &&
        (local->target_only || !is_possible(ex, memory_alive(enc, round->entry->state.memory, local->self)));
    // The next round would take it to be alive again.
    if (is_own && local->kind != BLOCK_STACK && was_alive != is_alive_at(ex, ex->state.memory, local))
      give_up(enc, PROOF_FAILED, "only the target's loop frees an allocation");
    learn_bits(enc, is_own ? own_locals : &round->effects->locals, local->origin, uses);
  }
}

void check_escapes(Executor *ex, const Round *round, const Event *end) {
  Encoding *enc = ex->enc;
  for (uint32_t id = 0; id < round->block_count; id++) {
    const Block *local = block_by_id(enc, id);
    if (local->kind < BLOCK_STACK || !is_possible(ex, local->exists)) continue;
    Term newly =
        term_and_not(ex->t, escaped_by(enc, local, end->index), escaped_by(enc, local, round->entry->index));
    uint64_t uses = is_possible(ex, newly) ? LOCAL_ESCAPES : 0;
    if (local->shared > round->entry->index) uses |= LOCAL_SHARED;
    learn_bits(enc, &round->effects->locals, local->origin, uses);
  }
}

void restart_lifetimes(Executor *ex, const LoopEffects *effects) {
  for (uint32_t id = 0; effects->locals.count && id < block_count(ex->enc); id++) {
    Block *local = block_by_id(ex->enc, id);
    if (local->kind == BLOCK_STACK && (map_get(&effects->locals, local->origin) & LOCAL_RESTARTS))
      count_lifetime(ex, local);
  }
}
