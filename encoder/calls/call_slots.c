#include "encoder/calls/call_slots.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/history.h"
#include "encoder/memory/pins.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"

// The block that a parameter or an earlier alloca starts, if nobody else knows it.
static const Block *private_block(Executor *ex, const IrValue *pointer) {
  if (pointer->kind != IR_REGISTER || (pointer->inst && pointer->inst->op != IR_ALLOCA)) return NULL;
  const Block *block = local_block(ex->enc, pointer_of(ex->t, *operand(ex, pointer)).block);
  if (!block || may_have_pins_in(ex, block)) return NULL;
  return is_false(escaped_by(ex->enc, block, latest_event(ex->enc, ex->state.last))) ? block : NULL;
}

// The one argument that reaches the temporary, if it is not captured and none reaches the destination.
static const Value **slot_argument(Executor *ex, CallTarget *call, const IrValue *temporary,
                                   const Block *const *blocks) {
  const Value **found = NULL;
  for (uint32_t i = 0; i < ex->inst->operand_count; i++) {
    const IrValueAttributes *param = &call->summary->params[i];
    const IrType *type = ex->inst->operands[i]->type;
    if (ex->inst->operands[i] == temporary && !found && !(param->flags & IR_BYVAL) &&
        (param->uncaptured & param->uncaptured_by_return) == IR_CAPTURE_ALL) {
      found = &call->arguments[i];
      continue;
    }
    for (uint64_t j = 0; j < 2 * type->scalar_count; j++)
      if (!is_false(
              same_block(ex->enc, pointer_of(ex->t, call->arguments[i][j / 2]).block, blocks[j % 2]->self)))
        return NULL;
  }
  return found;
}

// The copy shows that the destination can be written only if the call is sure to return.
static bool can_stand_in(Executor *ex, const CallTarget *call, const IrValue *pointer,
                         const Block *destination, const Block *temporary) {
  if (destination->kind == BLOCK_STACK)
    return destination->align >= temporary->align && destination->least_size >= temporary->least_size &&
           is_true(term_restrict(ex->t, memory_alive(ex->enc, ex->state.memory, destination->self),
                                 ex->state.guard));
  return destination->is_argument &&
         ex->function->attributes->params[pointer->index].align >= temporary->align &&
         (call->summary->flags & (IR_NOUNWIND | IR_WILLRETURN)) == (IR_NOUNWIND | IR_WILLRETURN);
}

static void move_contents(Executor *ex, Pointer to, Pointer from, Term size) {
  memory_append(ex, (MemoryNode){.kind = MEMORY_COPY,
                                 .block = to.block,
                                 .address = to.address,
                                 .size = size,
                                 .align = 1,
                                 .from = from,
                                 .from_alive = memory_alive(ex->enc, ex->state.memory, from.block)});
}

CallSlot forward_call_slot(Executor *ex, CallTarget *call) {
  const IrInst *copy = ex->inst + 1;
  if (ex->effects->covers_all_choices || ex->frame->parent || ex->enc->options->surroundings ||
      ex->has_cut_loops || ex->inst->op != IR_CALL || (ex->inst->flags & IR_TAIL) || copy->op != IR_MEMCPY ||
      (copy->flags & IR_VOLATILE) || copy->operands[2]->kind != IR_NUMBER)
    return (CallSlot){0};
  const Block *destination = private_block(ex, copy->operands[0]),
              *temporary = private_block(ex, copy->operands[1]);
  if (!destination || !temporary || destination == temporary || temporary->kind != BLOCK_STACK ||
      temporary->size != size_number(ex->enc, copy->operands[2]->words[0]) ||
      !can_stand_in(ex, call, copy->operands[0], destination, temporary))
    return (CallSlot){0};
  const Value **argument =
      slot_argument(ex, call, copy->operands[1], (const Block *[]){temporary, destination});
  ex->enc->proof->picked |= argument != NULL;
  if (!argument || ex->enc->options->pick != PICK_OPERAND) return (CallSlot){0};
  CallSlot slot = {pointer_of(ex->t, **argument), pointer_of(ex->t, *operand(ex, copy->operands[0])),
                   temporary->size};
  *argument = operand(ex, copy->operands[0]);
  move_contents(ex, slot.destination, slot.temporary, slot.size);
  return slot;
}

void finish_call_slot(Executor *ex, const CallSlot *slot) {
  if (slot->size) move_contents(ex, slot->temporary, slot->destination, slot->size);
}
