#include "encoder/refine/lifetimes.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"
#include "encoder/memory/pins.h"
#include "encoder/refine/refinement.h"

typedef struct Lifetime {
  Encoding *enc;
  Term block;
  TermMap seen; // by the id of a point in the history
} Lifetime;

static bool concerns(const Lifetime *lifetime, const MemoryNode *node) {
  if (node->kind == MEMORY_CALL)
    return !is_false(event_may_access(lifetime->enc, node->event, lifetime->block));
  return node->kind <= MEMORY_MERGE || (node->kind == MEMORY_BEGIN && node->block == lifetime->block);
}

// Where some call may have accessed the block since its lifetime began.
static Term was_seen(Lifetime *lifetime, const MemoryNode *node) {
  Encoding *enc = lifetime->enc;
  while (!concerns(lifetime, node)) node = node->previous;
  if (node->kind == MEMORY_ENTRY || node->kind == MEMORY_BEGIN) return term_bool(enc->t, false);
  Term seen = MAP_GET(&lifetime->seen, node->id);
  if (seen) return seen;
  if (node->kind == MEMORY_CALL) {
    seen = event_may_access(enc, node->event, lifetime->block);
    if (!is_true(seen)) seen = term_or(enc->t, seen, was_seen(lifetime, node->previous));
  } else {
    seen = was_seen(lifetime, node->incoming[node->count - 1].memory);
    for (uint32_t i = node->count - 1; i-- > 0;)
      seen =
          term_ite(enc->t, node->incoming[i].condition, was_seen(lifetime, node->incoming[i].memory), seen);
  }
  MAP_PUT(enc->arena, &lifetime->seen, node->id, seen);
  return seen;
}

static Term starts_so_far(Lifetime *lifetime, const MemoryNode *node) {
  Encoding *enc = lifetime->enc;
  while (node->kind > MEMORY_MERGE && !(node->kind == MEMORY_BEGIN && node->block == lifetime->block))
    node = node->previous;
  if (node->kind == MEMORY_ENTRY) return id_number(enc, 0);
  Term count = MAP_GET(&lifetime->seen, node->id);
  if (count) return count;
  if (node->kind == MEMORY_BEGIN) {
    count = term_add_offset(enc->t, starts_so_far(lifetime, node->previous), 1);
  } else {
    count = starts_so_far(lifetime, node->incoming[node->count - 1].memory);
    for (uint32_t i = node->count - 1; i-- > 0;)
      count = term_ite(enc->t, node->incoming[i].condition, starts_so_far(lifetime, node->incoming[i].memory),
                       count);
  }
  MAP_PUT(enc->arena, &lifetime->seen, node->id, count);
  return count;
}

Term same_lifetime(Executor *ex, const Event *event, const Block *local) {
  Encoding *enc = ex->enc;
  if (is_zero(block_notes(ex, local)->lifetimes) && is_zero(block_notes(source_of(enc), local)->lifetimes))
    return term_bool(ex->t, true);
  Lifetime lifetime = {enc, local->self, {{0}}};
  Term theirs = was_seen(&lifetime, event->state.memory), ours = was_seen(&lifetime, ex->state.memory);
  // A lifetime that goes on where the source starts another keeps in force what the callees have pinned.
  Term same = term_not(ex->t, term_xor(ex->t, theirs, ours));
  // Pins are filed under the number of their lifetime, so the two sides must count alike.
  if (!may_have_pins_in(source_of(enc), local)) return same;
  Term their_number = starts_so_far(&(Lifetime){enc, local->self, {{0}}}, event->state.memory),
       our_number = starts_so_far(&(Lifetime){enc, local->self, {{0}}}, ex->state.memory);
  return term_and(ex->t, same, term_eq(ex->t, their_number, our_number));
}

static Term starts_between(Encoding *enc, const Block *local, const MemoryNode *from, const MemoryNode *to) {
  Lifetime lifetime = {enc, local->self, {{0}}};
  return term_sub(enc->t, starts_so_far(&lifetime, to), starts_so_far(&lifetime, from));
}

Term same_restarts(Executor *ex, const Event *event, const Block *local, const MemoryNode *their_start,
                   const MemoryNode *our_start) {
  Encoding *enc = ex->enc;
  Term is_pinned = may_have_pins_in(ex, local)
                       ? term_bool(ex->t, true)
                       : was_seen(&(Lifetime){enc, local->self, {{0}}}, ex->state.memory);
  if (is_false(is_pinned)) return term_bool(ex->t, true);
  return term_implies(ex->t, is_pinned,
                      term_eq(ex->t, starts_between(enc, local, their_start, event->state.memory),
                              starts_between(enc, local, our_start, ex->state.memory)));
}
