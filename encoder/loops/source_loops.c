#include "encoder/loops/source_loops.h"

#include "encoder/loops/invariants.h"
#include "encoder/memory/escape.h"
#include "encoder/memory/history.h"
#include "encoder/memory/outside.h"
#include "encoder/refine/carried_pointers.h"
#include "encoder/refine/event_recording.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/arrivals.h"

#include <assert.h>

typedef struct CutLoops {
  SourceLoops all;
} CutLoops;

const SourceLoops *source_loops(Encoding *enc) {
  return &ON_DEMAND(enc->arena, enc->loops)->all;
}

const SourceLoop *loop_entered_by(Encoding *enc, const Event *event) {
  const SourceLoops *loops = source_loops(enc);
  for (size_t i = 0; i < loops->count; i++)
    if (loops->items[i]->round.entry == event) return loops->items[i];
  return NULL;
}

Value arbitrary_value(Encoding *enc, const IrType *type, const char *name, uint32_t event) {
  return *outside_values(enc, type, name, event, 0, NULL);
}

static bool mentions_round(Encoding *enc, const SourceLoop *loop, Term x, Map *seen) {
  if (x->id < loop->first_term || map_get(seen, x->id)) return false;
  map_put(enc->arena, seen, x->id, 1);
  if (x->kind == TERM_APPLY && x->symbol->role != ROLE_PROPERTY)
    return x->symbol->role != ROLE_BASE || x->marked;
  if (x->kind == TERM_READ && (x->symbol->role == ROLE_PLAIN || x->symbol->index >= loop->round.entry->index))
    return true;
  for (uint32_t i = 0; i < x->arity; i++)
    if (mentions_round(enc, loop, x->args[i], seen)) return true;
  return false;
}

bool is_fixed_in(Encoding *enc, const SourceLoop *loop, Term x) {
  return !mentions_round(enc, loop, x, &(Map){0});
}

static void hand_over_local(Executor *ex, Event *event, const Block *local, uint64_t uses) {
  IrValueAttributes *access = NEW(ex->arena, IrValueAttributes);
  bool is_alive =
      !is_false(term_and(ex->t, ex->state.guard, memory_alive(ex->enc, ex->state.memory, local->self)));
  if (!(uses & LOCAL_WRITTEN) || !is_alive) access->flags = IR_NO_READ | IR_NO_WRITE;
  if (!(uses & LOCAL_ESCAPES)) access->uncaptured = access->uncaptured_by_return = IR_CAPTURE_ALL;
  Pointer pointer = {local->start, local->self, id_number(ex->enc, local->group)};
  PUSH(ex->arena, &event->operands,
       (EventOperand){pointer_value(ex->t, pointer, term_bool(ex->t, false)), true, false, access});
}

// An arbitrary value can point into a local, or be computed from its address, only if that has escaped.
static void hand_over_slots(Executor *ex, Event *event, const SourceLoop *loop, const Value *values) {
  static const IrValueAttributes KEPT = {.flags = IR_NO_READ | IR_NO_WRITE};
  static const IrValueAttributes MOVED = {.flags = IR_NO_READ | IR_NO_WRITE,
                                          .uncaptured = IR_CAPTURE_ALL,
                                          .uncaptured_by_return = IR_CAPTURE_ALL};
  for (size_t i = 0; i < loop->slots.count; i++) {
    if (loop->slots.items[i].is_derived) continue;
    bool keeps_block = !(map_get(&loop->round.effects->variations, i) & VARIES_BLOCK);
    PUSH(ex->arena, &event->operands,
         (EventOperand){values[i], loop->slots.items[i].type->kind == IR_PTR, false,
                        keeps_block ? &MOVED : &KEPT});
  }
}

// Both events of a loop show the same memory. Their operands serve only the escape analysis.
static const Event *record_loop_event(Executor *ex, const SourceLoop *loop, const Value *values) {
  const LoopEffects *effects = loop->round.effects;
  IrAttributes *summary = NEW(ex->arena, IrAttributes);
  summary->flags = IR_NOUNWIND | (effects->frees ? 0 : IR_NOFREE);
  summary->forbidden = (uint8_t)~(effects->effects | IR_WRITES_ARGUMENTS | IR_READS_ARGUMENTS);
  Event event = event_here(ex, EVENT_LOOP);
  event.summary = summary;
  event.sees_anywhere = event.writes_anywhere = effects->effects & IR_WRITES_OTHER;
  event.signature = loop->round.entry ? loop->round.entry->index : 0;
  uint32_t count = loop->round.entry ? loop->round.block_count : block_count(ex->enc);
  for (uint32_t id = 0; effects->locals.count && id < count; id++) {
    const Block *local = block_by_id(ex->enc, id);
    uint64_t uses = local->kind >= BLOCK_STACK ? map_get(&effects->locals, local->origin) : 0;
    if (uses) hand_over_local(ex, &event, local, uses);
  }
  hand_over_slots(ex, &event, loop, values);
  CallExits exits = {0};
  record_event(ex, &event, &exits);
  merge_arrivals(ex, &exits.returned, 0);
  event_at(ex->enc, exits.event->index)->operands.count = 0;
  return exits.event;
}

// A pointer that only moves within its object keeps the object and the group that it came with.
static Value arbitrary_slot(Executor *ex, const SourceLoop *loop, size_t slot, const char *name,
                            uint32_t event) {
  const IrType *type = loop->slots.items[slot].type;
  uint64_t variations = map_get(&loop->round.effects->variations, slot);
  if (type->kind != IR_PTR || (variations & VARIES_BLOCK)) return arbitrary_value(ex->enc, type, name, event);
  Pointer pointer = pointer_of(ex->t, loop->first[slot]);
  // The sum shows the escape analysis whose address this is.
  pointer.address = term_add(ex->t, pointer.address,
                             variable(ex->enc, type->bits, arena_printf(ex->arena, "%s.offset", name)));
  if (variations & VARIES_GROUP)
    pointer.group = pointer_of(ex->t, arbitrary_value(ex->enc, type, name, event)).group;
  return pointer_value(ex->t, pointer, variable(ex->enc, 1, arena_printf(ex->arena, "%s.poison", name)));
}

static void note_parameters(Executor *ex, const SourceLoop *loop, size_t slot, Value value) {
  uint64_t variations = map_get(&loop->round.effects->variations, slot);
  if (!(variations & VARIES_BLOCK)) return;
  note_carried_pointer(ex, value,
                       variations >> VARIATION_BITS |
                           parameters_behind(ex, pointer_of(ex->t, loop->first[slot]).block));
}

void enter_source_loop(Executor *ex, CutLoop *cut) {
  Encoding *enc = ex->enc;
  SourceLoop *loop = cut->state = NEW(ex->arena, SourceLoop);
  *loop = (SourceLoop){.key = cut->key, .must_progress = cut->must_progress, .slots = carried_slots(ex, cut)};
  loop->first = read_slots(ex, &loop->slots);
  loop->round = (Round){
      .effects = loop_effects(enc, cut->key), .block_count = block_count(enc), .paths = ex->state.guard};
  PathState before = ex->state;
  if (cut->plan.treatment == LOOP_CUT) {
    loop->round.entry = record_loop_event(ex, loop, loop->first);
    ex->loop_entered = loop->round.entry->index;
    restart_lifetimes(ex, loop->round.effects);
  }
  loop->round.at_start = ex->state.memory;
  loop->round.first_node = next_node_id(enc);
  loop->at_start = ex->state;
  loop->first_read = ex->reads.count;
  loop->groups[0] = group_count(enc);
  loop->first_term = terms_count(ex->t);
  Value *current = NEW_ARRAY(ex->arena, Value, loop->slots.count);
  size_t number = source_loops(enc)->count;
  for (size_t i = 0; i < loop->slots.count; i++)
    current[i] = arbitrary_slot(ex, loop, i, arena_printf(ex->arena, "loop%zu.slot%zu", number, i),
                                latest_event(enc, ex->state.last));
  for (size_t i = 0; i < loop->slots.count; i++) note_parameters(ex, loop, i, current[i]);
  write_slots(ex, &loop->slots, current);
  loop->current = current;
  if (loop->round.entry && enc->options->induction->guesses_invariants)
    assume_invariants(ex, cut, loop, before);
  PUSH(ex->arena, &enc->loops->all, loop);
}

static bool differs(Executor *ex, Term x, Term y) {
  return !is_true(term_restrict(ex->t, same_leaves(ex->t, x, y), ex->state.guard));
}

static void check_variations(Executor *ex, const SourceLoop *loop) {
  for (size_t i = 0; i < loop->slots.count; i++) {
    if (loop->slots.items[i].type->kind != IR_PTR || loop->slots.items[i].is_derived) continue;
    Pointer now = pointer_of(ex->t, loop->current[i]), next = pointer_of(ex->t, loop->next[i]);
    uint64_t variations = differs(ex, now.group, next.group) ? VARIES_GROUP : 0;
    if (differs(ex, now.block, next.block))
      variations |= VARIES_BLOCK | (parameters_behind(ex, next.block) & ~parameters_behind(ex, now.block))
                                       << VARIATION_BITS;
    learn_bits(ex->enc, &loop->round.effects->variations, i, variations);
  }
}

static bool holds_locals(Executor *ex, const SourceLoop *loop, size_t slot) {
  Exposures found = {0};
  find_locals(ex->enc, loop->first[slot], &found);
  find_locals(ex->enc, loop->next[slot], &found);
  return found.count > 0;
}

// A loop that does nothing and must make progress has a last round, which the arbitrary one may be taken for.
static void end_skipped_loop(Executor *ex, const SourceLoop *loop) {
  bool is_idle = loop->must_progress && !round_changes(ex, &loop->round).count &&
                 !differs(ex, ex->state.last, loop->at_start.last);
  for (size_t i = 0; is_idle && i < loop->slots.count; i++) {
    bool keeps_block = loop->slots.items[i].type->kind == IR_PTR &&
                       !(map_get(&loop->round.effects->variations, i) & VARIES_BLOCK);
    is_idle = keeps_block || loop->slots.items[i].is_derived || !holds_locals(ex, loop, i);
  }
  if (!is_idle)
    give_up(ex->enc, PROOF_FAILED, "cannot prove that a loop which the target lacks does nothing, and ends");
  require(ex, term_bool(ex->t, false), NULL);
}

void repeat_source_loop(Executor *ex, CutLoop *cut) {
  SourceLoop *loop = cut->state;
  assert(!loop->next && "a loop goes round once");
  loop->next = read_slots(ex, &loop->slots);
  loop->groups[1] = group_count(ex->enc);
  loop->block_end = block_count(ex->enc);
  check_variations(ex, loop);
  if (cut->plan.treatment == LOOP_SKIP) {
    end_skipped_loop(ex, loop);
    return;
  }
  check_frame(ex, &loop->round, NULL);
  repeat_invariants(ex, loop);
  loop->end = record_loop_event(ex, loop, loop->next);
  check_escapes(ex, &loop->round, loop->end);
}
