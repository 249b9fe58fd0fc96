#include "encoder/refine/event_recording.h"

#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/escape.h"
#include "encoder/memory/outside.h"
#include "encoder/refine/carried_pointers.h"
#include "encoder/refine/source_objects.h"
#include "encoder/semantics/arrivals.h"

static Value fresh_pointer(Executor *ex, Event *event, Value result) {
  Block *block = event->fresh = block_create(ex->enc, BLOCK_NOALIAS, NULL, 1);
  block->group = new_group(ex->enc);
  block->origin = launder_key(ex);
  return pointer_value(ex->t, (Pointer){block->start, block->self, id_number(ex->enc, block->group)},
                       is_poison(ex->t, result));
}

static void create_outputs(Executor *ex, Event *event) {
  Encoding *enc = ex->enc;
  const char *name = arena_printf(ex->arena, "event%u", event->index);
  Value *result = outside_values(enc, event->inst->type, name, event->index, 0, NULL);
  event->result = result;
  for (uint32_t i = 0; (event->inst->flags & IR_STANDS_FOR_CODE) && i < event->inst->type->scalar_count; i++)
    if (event->inst->type->scalars[i].type->kind == IR_PTR)
      note_carried_pointer(ex, result[i], enc->options->surroundings->inputs_based_on[i]);
  if (event->kind != EVENT_CALL) return;
  if (event->inst->type->kind == IR_PTR && (event->summary->result.flags & IR_NOALIAS))
    *result = fresh_pointer(ex, event, *result);
  for (size_t i = 0; i < event->operands.count && event->inst->type->scalar_count == 1; i++) {
    const EventOperand *operand = &event->operands.items[i];
    if ((operand->summary->flags & IR_RETURNED) && !operand->is_bytes &&
        bits_of(operand->value)->width == bits_of(*result)->width)
      *result = operand->value;
  }
  if (event->summary->flags & IR_NOUNWIND) return;
  event->unwinds = variable(enc, 1, arena_printf(ex->arena, "%s.unwinds", name));
  event->exception =
      outside_pointer(enc, arena_printf(ex->arena, "%s.exception", name), event->index, 0, NULL);
  event->exception.plane[PLANE_POISON] = term_number(ex->t, byte_count(event->exception), 0);
}

static const Event *record(Executor *ex, const Event *proposal) {
  Encoding *enc = ex->enc;
  Event *event = arena_copy(enc->arena, proposal, sizeof *proposal);
  event->index = event_count(enc);
  event->state = ex->state;
  event->state.last = term_restrict(ex->t, ex->state.last, ex->state.guard);
  hand_over(ex, event);
  append_event(enc, event);
  terms_set_level(ex->t, event->index);
  const Leaves *before = term_leaves(ex->t, event->state.last);
  for (uint32_t i = 0; i < before->count; i++)
    PUSH(enc->arena, &event_at(enc, before->items[i]->words[0])->successors, event);
  if (event->kind < EVENT_LOOP) create_outputs(ex, event);
  return event;
}

void continue_after(Executor *ex, const Event *event, Term when, CallExits *exits) {
  if (event->kind >= EVENT_RETURN) return;
  if (event->kind == EVENT_CALL) record_call_accesses(ex, event, when);
  PathState after = ex->state;
  after.last = id_number(ex->enc, event->index);
  if (!(event->summary->flags & IR_WILLRETURN)) after.clock = after.last;
  if (event->writes_anywhere) after.epoch = after.last;
  if (event->kind != EVENT_ACCESS)
    after.memory =
        memory_node(ex->enc, (MemoryNode){.kind = MEMORY_CALL, .previous = after.memory, .event = event});
  after.guard = term_and_not(ex->t, when, event->unwinds);
  arrive(ex, &exits->returned, after, event->result);
  after.guard = term_and(ex->t, when, event->unwinds);
  arrive(ex, &exits->unwound, after, &event->exception);
}

void record_event(Executor *ex, const Event *event, CallExits *exits) {
  if (is_false(ex->state.guard)) return;
  const Event *recorded = record(ex, event);
  if (recorded->kind < EVENT_RETURN) exits->event = recorded;
  continue_after(ex, recorded, ex->state.guard, exits);
}
