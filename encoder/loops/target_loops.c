#include "encoder/loops/target_loops.h"

#include "encoder/loops/relation.h"
#include "encoder/memory/escape.h"
#include "encoder/refine/carried_pointers.h"
#include "encoder/refine/compare.h"
#include "encoder/refine/event_matching.h"
#include "encoder/refine/event_recording.h"
#include "encoder/refine/lifetimes.h"
#include "encoder/refine/objects.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/state/constraints.h"

// On some of its paths, the target's loop follows this one of the source.
typedef struct FollowedLoop {
  const SourceLoop *source;
  Term paths;
  RelationGuesses *guesses;
  SlotRelation *relations; // by slot
  size_t slot_count;
} FollowedLoop;

typedef struct TargetLoop {
  Slots slots;
  VEC(FollowedLoop) followed;
  uint32_t first_node;
  const MemoryNode *at_start;
} TargetLoop;

// Two values that each refine an undef need not be equal.
static Term keeps_undef(Terms *t, Value source, Value target) {
  Term is_open = term_and_not(t, has_undef(t, source), is_poison(t, source));
  if (is_false(is_open)) return term_bool(t, true);
  return term_implies(t, is_open, term_eq(t, source.plane[PLANE_UNDEF], target.plane[PLANE_UNDEF]));
}

static void check_slot(Executor *ex, const FollowedLoop *followed, size_t slot, Value value, Term paths,
                       LoopMoment moment) {
  const SlotRelation *relation = &followed->relations[slot];
  if (relation->kind == RELATION_FREE) return;
  size_t first = obligations_of(ex->enc)->count;
  const char *claim = "the two sides carry the same values round a loop";
  Value related = related_value(ex, followed->source, relation, moment);
  compare_values(ex, related, value, relation->type->kind == IR_PTR, paths, claim);
  if (shares_source_value(followed->source, followed->relations, followed->slot_count, slot))
    require(ex, keeps_undef(ex->t, related, value), claim);
  rest_obligations_on(ex->enc, first, slot_conjecture(ex->enc, followed->guesses, slot), moment == AT_FIRST);
}

// The target's attributes are about its own pointer. The related one does not tell what that is based on if
// it comes from memory, or is poison.
static uint64_t lost_parameters(Executor *ex, const FollowedLoop *followed, size_t slot, Value value,
                                LoopMoment moment) {
  const SlotRelation *relation = &followed->relations[slot];
  if (!ex->monitor || relation->type->kind != IR_PTR) return 0;
  Term block = pointer_of(ex->t, value).block, paths = ex->state.guard;
  if (relation->kind != RELATION_FREE && relation->kind != RELATION_CELL) {
    Value related = related_value(ex, followed->source, relation, moment);
    paths = term_and_not(ex->t, paths, same_leaves(ex->t, block, pointer_of(ex->t, related).block));
  }
  return is_false(paths) ? 0 : parameters_behind(ex, term_restrict(ex->t, block, paths));
}

// Nothing follows the locals that an unrelated value points into, so it must not be the way to any.
static void require_no_locals(Executor *ex, Value value) {
  Exposures found = {0};
  find_locals(ex->enc, value, &found);
  for (size_t i = 0; i < found.count; i++) {
    Term escaped = escaped_by(ex->enc, found.items[i].block, ex->loop_entered);
    require(ex, term_implies(ex->t, found.items[i].when, escaped),
            "a loop of the target carries only pointers that the source does");
  }
}

// Makes the locals arbitrary that the target alone writes in the loop.
static void forget_own_locals(Executor *ex, const FollowedLoop *followed) {
  static const IrAttributes WRITES = {.flags = IR_NOFREE, .forbidden = (uint8_t)~IR_WRITES_ARGUMENTS};
  Event *event = NEW(ex->arena, Event);
  *event = (Event){.kind = EVENT_LOOP,
                   .index = followed->source->round.entry->index,
                   .state = ex->state,
                   .summary = &WRITES};
  for (uint32_t id = 0; followed->guesses->own_locals.count && id < block_count(ex->enc); id++) {
    Block *local = block_by_id(ex->enc, id);
    uint64_t uses = local->kind >= BLOCK_STACK ? map_get(&followed->guesses->own_locals, local->origin) : 0;
    if (uses)
      PUSH(ex->arena, &event->footprint,
           (ArgumentAccess){local->self, term_bool(ex->t, true), .writes = true});
    if (uses & LOCAL_RESTARTS) count_lifetime(ex, local);
  }
  if (event->footprint.count)
    ex->state.memory =
        memory_node(ex->enc, (MemoryNode){.kind = MEMORY_CALL, .previous = ex->state.memory, .event = event});
}

static void check_own_locals(Executor *ex, const FollowedLoop *followed) {
  for (uint32_t id = 0; followed->guesses->own_locals.count && id < block_count(ex->enc); id++) {
    const Block *local = block_by_id(ex->enc, id);
    if (local->kind < BLOCK_STACK || !map_get(&followed->guesses->own_locals, local->origin)) continue;
    const MemoryWrites *writes = &block_notes(ex, local)->writes;
    for (size_t i = 0; i < writes->count; i++)
      if (writes->items[i]->kind == MEMORY_STORE)
        require_no_locals(ex, writes->items[i]->bytes);
      else if (writes->items[i]->kind == MEMORY_COPY)
        give_up(ex->enc, PROOF_FAILED, "a loop copies into an alloca that only the target has");
  }
}

static Value *relate_slots(Executor *ex, const TargetLoop *loop, FollowedLoop *followed, const Value *first) {
  Value *current = NEW_ARRAY(ex->arena, Value, loop->slots.count);
  uint32_t event = followed->source->round.entry->index;
  followed->slot_count = loop->slots.count;
  for (size_t i = 0; i < loop->slots.count; i++) {
    current[i] = value_restrict(ex->t, first[i], followed->paths);
    if (loop->slots.items[i].is_derived) continue;
    followed->relations[i] = guess_relation(ex, followed->source, &loop->slots.items[i], current[i],
                                            followed->paths, slot_conjecture(ex->enc, followed->guesses, i));
  }
  for (size_t i = 0; i < loop->slots.count; i++) {
    const Slot *slot = &loop->slots.items[i];
    SlotRelation *relation = &followed->relations[i];
    if (slot->is_derived) continue;
    check_slot(ex, followed, i, current[i], followed->paths, AT_FIRST);
    relation->parameters =
        lost_parameters(ex, followed, i, current[i], AT_FIRST) | map_get(&followed->guesses->parameters, i);
    current[i] =
        relation->kind == RELATION_FREE
            ? arbitrary_value(ex->enc, slot->type,
                              arena_printf(ex->arena, "own%u.%u.slot%zu", event, loop->first_node, i), event)
            : related_value(ex, followed->source, relation, AT_CURRENT);
    if (relation->parameters) add_carried_parameters(ex, current[i], relation->parameters);
  }
  return current;
}

static void follow(Executor *ex, const CutLoop *cut, FollowedLoop followed, const Value *first,
                   Arrivals *arrivals) {
  TargetLoop *loop = cut->state;
  const Event *entry = followed.source->round.entry;
  PathState before = ex->state;
  ex->state.guard = followed.paths;
  ex->loop_entered = entry->index;
  require(ex, term_bool(ex->t, cut->must_progress <= followed.source->must_progress),
          "the source's loop must make progress where the target's must");
  followed.guesses = relation_guesses(ex->enc, followed.source->key, cut->key);
  followed.relations = NEW_ARRAY(ex->arena, SlotRelation, loop->slots.count);
  const Value *current = relate_slots(ex, loop, &followed, first);
  for (size_t i = 0; i < loop->slots.count; i++)
    if (followed.relations[i].kind == RELATION_FREE && !loop->slots.items[i].is_derived)
      require_no_locals(ex, first[i]);
  check_own_locals(ex, &followed);
  compare_events(ex, entry, entry, followed.paths);
  CallExits exits = {0};
  terms_set_level(ex->t, entry->index);
  continue_after(ex, entry, ex->state.guard, &exits);
  if (merge_arrivals(ex, &exits.returned, 0)) {
    restart_lifetimes(ex, followed.source->round.effects);
    forget_own_locals(ex, &followed);
    arrive(ex, arrivals, ex->state, current);
    PUSH(ex->arena, &loop->followed, followed);
  }
  ex->state = before;
}

// A call that the source makes instead may have the loop in its body.
static void require_match(Executor *ex, const EventCandidates *candidates, Term matched, const char *claim) {
  Obligation unmatched = {.goal = {ex->state.guard, matched, ex->state.clock},
                          .claim = claim,
                          .inst = ex->inst,
                          .about_order = true};
  for (size_t i = 0; i < candidates->count; i++) suspect_call(ex, &unmatched, candidates->items[i].event);
  add_obligation(ex->enc, unmatched);
}

void enter_target_loop(Executor *ex, CutLoop *cut) {
  TargetLoop *loop = cut->state = NEW(ex->arena, TargetLoop);
  loop->slots = carried_slots(ex, cut);
  loop->first_node = next_node_id(ex->enc);
  const Value *first = read_slots(ex, &loop->slots);
  EventCandidates candidates = next_source_events(ex);
  Arrivals arrivals = {0};
  Term matched = term_bool(ex->t, false);
  for (size_t i = 0; i < candidates.count; i++) {
    FollowedLoop followed = {.source = loop_entered_by(ex->enc, candidates.items[i].event),
                             .paths = candidates.items[i].when};
    if (!followed.source) continue;
    matched = term_or(ex->t, matched, followed.paths);
    follow(ex, cut, followed, first, &arrivals);
  }
  require_match(ex, &candidates, matched, "the source enters a loop where the target does");
  const Value *current = merge_arrivals(ex, &arrivals, loop->slots.count);
  if (!current) return;
  loop->at_start = ex->state.memory;
  loop->first_node = next_node_id(ex->enc);
  write_slots(ex, &loop->slots, arena_copy(ex->arena, current, loop->slots.count * sizeof(Value)));
}

// Each round starts without the pins of an alloca that the source's loop restarts, or makes in a callee.
static void check_restarts(Executor *ex, const TargetLoop *loop, const SourceLoop *source) {
  const Map *uses = &source->round.effects->locals;
  for (uint32_t id = 0; id < source->block_end; id++) {
    const Block *local = block_by_id(ex->enc, id);
    if (local->kind != BLOCK_STACK || !is_matched_block(ex->enc, local)) continue;
    Term outlives = term_and_not(ex->t, memory_alive(ex->enc, ex->state.memory, local->self),
                                 memory_alive(ex->enc, source->end->state.memory, local->self));
    if (!is_false(outlives) || (map_get(uses, local->origin) & LOCAL_RESTARTS))
      require(ex, same_restarts(ex, source->end, local, source->round.at_start, loop->at_start),
              "both sides restart the same lifetimes");
  }
}

static void end_round(Executor *ex, const TargetLoop *loop, const FollowedLoop *followed, const Value *next,
                      Term paths) {
  PathState before = ex->state;
  ex->state.guard = paths;
  Round round = followed->source->round;
  round.first_node = loop->first_node;
  round.at_start = loop->at_start;
  check_frame(ex, &round, &followed->guesses->own_locals);
  check_own_locals(ex, followed);
  check_restarts(ex, loop, followed->source);
  for (size_t i = 0; i < loop->slots.count; i++) {
    if (loop->slots.items[i].is_derived) continue;
    if (followed->relations[i].kind == RELATION_FREE) require_no_locals(ex, next[i]);
    check_slot(ex, followed, i, next[i], paths, AT_NEXT);
    learn_bits(ex->enc, &followed->guesses->parameters, i,
               lost_parameters(ex, followed, i, next[i], AT_NEXT) & ~followed->relations[i].parameters);
  }
  compare_events(ex, followed->source->end, followed->source->end, paths);
  ex->state = before;
}

void repeat_target_loop(Executor *ex, CutLoop *cut) {
  const TargetLoop *loop = cut->state;
  const Value *next = read_slots(ex, &loop->slots);
  EventCandidates candidates = next_source_events(ex);
  Term matched = term_bool(ex->t, false);
  for (size_t i = 0; i < candidates.count; i++) {
    for (size_t j = 0; j < loop->followed.count; j++) {
      const FollowedLoop *followed = &loop->followed.items[j];
      if (followed->source->end != candidates.items[i].event) continue;
      Term paths = term_and(ex->t, candidates.items[i].when, followed->paths);
      matched = term_or(ex->t, matched, paths);
      if (!is_false(paths)) end_round(ex, loop, followed, next, paths);
    }
  }
  require_match(ex, &candidates, matched, "the source goes round its loop where the target does");
}
