#include "encoder/refine/invariant_writes.h"

#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/escape.h"
#include "encoder/memory/outside.h"
#include "encoder/refine/refinement.h"
#include "encoder/state/constraints.h"

static Term paths_of(Terms *t, const MemoryNode *write) {
  return term_and(t, write->guard, write->when);
}

static Term overlap_of(Encoding *enc, const MemoryNode *x, const MemoryNode *y) {
  return accesses_overlap(enc, &(Access){.block = x->block, .address = x->address, .size = x->size},
                          &(Access){.block = y->block, .address = y->address, .size = y->size});
}

static bool is_stored_by_source(Encoding *enc, const MemoryNode *write) {
  Terms *t = enc->t;
  Term open = paths_of(t, write);
  for (size_t i = 0; i < source_of(enc)->writes.count && !is_false(open); i++) {
    const MemoryNode *other = source_of(enc)->writes.items[i].node;
    if (other->kind != write->kind || other->block != write->block || other->address != write->address ||
        other->size != write->size)
      continue;
    Term same = write->kind == MEMORY_COPY ? same_leaves(t, other->from.address, write->from.address)
                                           : same_leaves(t, bits_of(other->bytes), bits_of(write->bytes));
    open = term_and_not(t, open, term_and(t, paths_of(t, other), same));
  }
  return is_false(term_and_not(t, open, source_of(enc)->cut));
}

static bool may_be_taken_back(Encoding *enc, size_t position) {
  const Executor *target = target_of(enc);
  const MemoryNode *write = target->writes.items[position].node;
  for (size_t i = position + 1; i < target->writes.count; i++) {
    const MemoryNode *later = target->writes.items[i].node;
    if (!is_false(term_and(enc->t, write->guard, later->guard)) && !is_false(overlap_of(enc, write, later)))
      return true;
  }
  return false;
}

static Constraint keeps_invariant_bytes(Encoding *enc, const TimedWrite *write, const WrittenRange *place) {
  Terms *t = enc->t;
  Load load = place->load;
  Term lanes = invariant_lanes(enc, load.block, load.address, load.count), holds = term_bool(t, true);
  Term now = bits_of(load_from_history(enc, write->node, load)),
       at_entry = bits_of(outside_bytes(enc, 0, load.block, load.address, load.count));
  for (uint32_t i = 0; i < load.count; i++) {
    Term same = term_eq(t, term_extract(t, now, 8 * i, 8), term_extract(t, at_entry, 8 * i, 8));
    holds = term_and(t, holds, term_seal(t, term_implies(t, term_extract(t, lanes, i, 1), same)));
  }
  return (Constraint){place->when, holds, write->clock};
}

static WrittenRanges places_of(Encoding *enc, const TimedWrite *write) {
  WrittenRanges places = {0};
  add_places(enc, &places, write->node, term_bool(enc->t, true));
  return places;
}

void check_invariant_writes(Encoding *enc) {
  Map doubted = {0}; // the ids of block terms
  for (size_t i = 0; has_invariant_memory(enc) && i < target_of(enc)->writes.count; i++) {
    const TimedWrite *write = &target_of(enc)->writes.items[i];
    if (!may_be_taken_back(enc, i) || is_stored_by_source(enc, write->node)) continue;
    map_put(enc->arena, &doubted, write->node->block->id, 1);
    WrittenRanges places = places_of(enc, write);
    for (size_t j = 0; j < places.list.count; j++)
      add_obligation(enc, (Obligation){.goal = keeps_invariant_bytes(enc, write, &places.list.items[j]),
                                       .claim = "the target's write leaves invariant memory as it is",
                                       .inst = write->inst});
  }
  for (size_t i = 0; doubted.count && i < source_of(enc)->writes.count; i++) {
    const TimedWrite *write = &source_of(enc)->writes.items[i];
    // A fill of poison may stand for what a callee will overwrite, and is then no write of the source's.
    if (!map_get(&doubted, write->node->block->id) || write->inst->callee) continue;
    WrittenRanges places = places_of(enc, write);
    for (size_t j = 0; j < places.list.count; j++)
      add_late_fact(enc, keeps_invariant_bytes(enc, write, &places.list.items[j]));
  }
}
