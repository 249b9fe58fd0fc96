#include "encoder/memory/events.h"

#include "encoder/memory/blocks.h"

#include <assert.h>

enum { MAX_EVENTS = FIRST_FOREIGN };

typedef struct EventLog {
  VEC(Event *) by_index;
} EventLog;

static const IrValueAttributes NO_ATTRIBUTES = {0};
static const IrAttributes INERT = {.flags = IR_NOUNWIND | IR_WILLRETURN | IR_NOFREE,
                                   .forbidden = IR_READS | IR_WRITES};

void events_init(Encoding *enc) {
  enc->events = NEW(enc->arena, EventLog);
  Event *entry = NEW(enc->arena, Event);
  entry->state.guard = term_bool(enc->t, true);
  append_event(enc, entry);
}

uint32_t event_count(Encoding *enc) {
  return (uint32_t)enc->events->by_index.count;
}

Event *event_at(Encoding *enc, uint64_t index) {
  assert(index < event_count(enc));
  return enc->events->by_index.items[index];
}

void append_event(Encoding *enc, Event *event) {
  assert(event->index == event_count(enc));
  if (event->index == MAX_EVENTS)
    give_up(enc, PROOF_OUT_OF_RESOURCES, "more than %d calls after unrolling", MAX_EVENTS);
  PUSH(enc->arena, &enc->events->by_index, event);
}

Event event_here(Executor *ex, EventKind kind) {
  return (Event){.kind = kind,
                 .inst = ex->inst,
                 .state = ex->state,
                 .summary = &INERT,
                 .unwinds = term_bool(ex->t, false)};
}

void add_operands(Executor *ex, Event *event, const IrType *type, const Value *values,
                  const IrValueAttributes *summary) {
  event->signature = hash_mix(event->signature, type->hash);
  for (uint32_t i = 0; i < type->scalar_count; i++)
    PUSH(ex->arena, &event->operands,
         (EventOperand){values[i], type->scalars[i].type->kind == IR_PTR, false,
                        summary ? summary : &NO_ATTRIBUTES});
}

static Term in_footprint(Encoding *enc, const Event *event, Term block, bool for_writing) {
  Term any = term_bool(enc->t, false);
  for (size_t i = 0; i < event->footprint.count; i++) {
    const ArgumentAccess *access = &event->footprint.items[i];
    if (access->writes || !for_writing)
      any = term_or(enc->t, any, term_and(enc->t, access->when, same_block(enc, access->block, block)));
  }
  return any;
}

Term escaped_for(Encoding *enc, const Event *event, const Block *local) {
  return event->is_pure ? escaped_by(enc, local, event->index - 1) : escaped_before(enc, local, event->index);
}

static Term reaches(Encoding *enc, const Event *event, Term block, bool for_writing) {
  Terms *t = enc->t;
  const Block *known = known_block(enc, block);
  bool is_exit = event->kind >= EVENT_RETURN;
  if (known && (known->kind == BLOCK_NONE || known->constant || (is_exit && known->kind == BLOCK_STACK)))
    return term_bool(t, false);
  if (!(for_writing ? event->writes_anywhere : event->sees_anywhere))
    return in_footprint(enc, event, block, for_writing);
  if (!known || known->kind == BLOCK_GLOBAL || (is_exit && known->is_argument)) return term_bool(t, true);
  Term escaped = term_restrict(t, escaped_for(enc, event, known), event->state.guard);
  return is_true(escaped) ? escaped : term_or(t, escaped, in_footprint(enc, event, block, for_writing));
}

Term event_may_access(Encoding *enc, const Event *event, Term block) {
  return reaches(enc, event, block, false);
}

Term event_may_write(Encoding *enc, const Event *event, Term block) {
  if (event->fresh && event->fresh->self == block) return term_bool(enc->t, true);
  return reaches(enc, event, block, true);
}

Term event_only_kills(Encoding *enc, const Event *event, Term block) {
  Event others = *event;
  others.footprint.items = NULL;
  others.footprint.count = others.footprint.capacity = 0;
  bool kills = false;
  for (size_t i = 0; i < event->footprint.count; i++) kills |= event->footprint.items[i].kills;
  if (!kills) return term_bool(enc->t, false);
  for (size_t i = 0; i < event->footprint.count; i++)
    if (!event->footprint.items[i].kills) PUSH(enc->arena, &others.footprint, event->footprint.items[i]);
  return term_not(enc->t, event_may_write(enc, &others, block));
}

Term event_may_free(Encoding *enc, const Event *event, Term block) {
  const Block *known = known_block(enc, block);
  if ((event->summary->flags & IR_NOFREE) || (known && known->kind == BLOCK_STACK))
    return term_bool(enc->t, false);
  return reaches(enc, event, block, true);
}

Term events_may_share(Encoding *enc, const Event *x, const Event *y) {
  Term shares =
      term_bool(enc->t, (x->writes_anywhere && y->sees_anywhere) || (y->writes_anywhere && x->sees_anywhere));
  for (uint32_t turn = 0; turn < 2; turn++) {
    const Event *caller = turn ? x : y, *other = turn ? y : x;
    for (size_t i = 0; i < caller->footprint.count; i++) {
      const ArgumentAccess *access = &caller->footprint.items[i];
      shares = term_or(enc->t, shares,
                       term_and(enc->t, access->when, reaches(enc, other, access->block, !access->writes)));
    }
  }
  return shares;
}
