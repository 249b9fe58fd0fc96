#include "encoder/calls/call_slots.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/history.h"
#include "encoder/memory/pins.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"
#include "ir/analysis/dominators.h"
#include "ir/uses.h"

// The block that a parameter or an earlier alloca starts, if nobody else knows it.
static const Block *private_block(Executor *ex, const IrValue *pointer) {
  if (pointer->kind != IR_REGISTER || (pointer->inst && pointer->inst->op != IR_ALLOCA)) return NULL;
  const Block *block = local_block(ex->enc, pointer_of(ex->t, *operand(ex, pointer)).block);
  if (!block || may_have_pins_in(ex, block)) return NULL;
  return is_false(escaped_by(ex->enc, block, latest_event(ex->enc, ex->state.last))) ? block : NULL;
}

static bool may_point_into(Executor *ex, const CallTarget *call, uint32_t index, const Block *block) {
  for (uint64_t i = 0; i < ex->inst->operands[index]->type->scalar_count; i++)
    if (!is_false(same_block(ex->enc, pointer_of(ex->t, call->arguments[index][i]).block, block->self)))
      return true;
  return false;
}

// The one argument that reaches the temporary, if it is not captured and none reaches the destination.
static const Value **slot_argument(Executor *ex, CallTarget *call, const IrValue *slot,
                                   const Block *temporary, const Block *destination) {
  uint32_t count = ex->inst->operand_count, found = 0;
  while (found < count && ex->inst->operands[found] != slot) found++;
  if (found == count) return NULL;
  for (uint32_t i = 0; i < count; i++)
    if (i != found && (may_point_into(ex, call, i, temporary) || may_point_into(ex, call, i, destination)))
      return NULL;
  const IrValueAttributes *param = &call->summary->params[found];
  bool is_captured = (param->uncaptured & param->uncaptured_by_return) != IR_CAPTURE_ALL;
  return is_captured || (param->flags & IR_BYVAL) ? NULL : &call->arguments[found];
}

// The callee may read its slot, so a promise not to read the parameter would no longer hold.
static bool allows_callee(const IrAttributes *function, const IrValue *parameter, uint64_t align) {
  const IrValueAttributes *attributes = &function->params[parameter->index];
  return attributes->align >= align && !(attributes->flags & IR_NO_READ) && !attributes->initializes_count &&
         !(function->forbidden & IR_READS_ARGUMENTS);
}

// The copy shows that the destination can be written only if the call is sure to return.
static bool can_stand_in(Executor *ex, const CallTarget *call, const IrValue *pointer,
                         const Block *destination, const Block *temporary) {
  if (destination->kind == BLOCK_STACK)
    return destination->align >= temporary->align && destination->least_size >= temporary->least_size &&
           is_true(term_restrict(ex->t, memory_alive(ex->enc, ex->state.memory, destination->self),
                                 ex->state.guard));
  return destination->is_argument && allows_callee(ex->function->attributes, pointer, temporary->align) &&
         (call->summary->flags & (IR_NOUNWIND | IR_WILLRETURN)) == (IR_NOUNWIND | IR_WILLRETURN);
}

static bool makes_no_pins(const IrFunction *callee) {
  if (!callee || !ir_has_visible_body(callee)) return false;
  for (const IrBlock *block = callee->blocks; block < callee->blocks + callee->block_count; block++)
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
      if (inst->callee || (inst->flags & IR_TAGGED)) return false;
  return true;
}

// Whether nothing but the copy and untagged loads uses the pointer, so that no other pin can meet the
// callee's.
static bool is_only_read(Arena *arena, const IrValue *pointer, const IrInst *copy) {
  const IrFunction *function = copy->block->function;
  IrUses uses = {0};
  for (const IrBlock *block = function->blocks; block < function->blocks + function->block_count; block++) {
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) {
      if (inst == copy || inst->op == IR_LIFETIME_START || inst->op == IR_LIFETIME_END ||
          (inst->op == IR_LOAD && !(inst->flags & IR_TAGGED)))
        continue;
      ir_uses(arena, inst, &uses);
      for (size_t i = 0; i < uses.count; i++)
        if (uses.items[i] == pointer && !(inst->op == IR_MEMCPY && i == 1) &&
            !(inst->op == IR_GEP && is_only_read(arena, inst->result, copy)))
          return false;
    }
  }
  return true;
}

// The callee's pins move to the destination with it.
static bool pins_are_harmless(Executor *ex, const CallTarget *call, const IrInst *copy) {
  if (makes_no_pins(call->function)) return true;
  return copy->operands[0]->inst && is_only_read(ex->arena, copy->operands[0], copy) &&
         !ir_control_flow(ex->arena, ex->function).outer_loop[copy->block->index];
}

// C++ copies no object with a vtable by memcpy, so where no tag is in sight, the slot is taken to have none.
static bool shows_no_tags(const Executor *ex, const CallTarget *call) {
  const IrFunction *function = ex->function;
  for (const IrBlock *block = function->blocks; block < function->blocks + function->block_count; block++)
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
      if (inst->flags & IR_TAGGED) return false;
  return call->function && !call->function->blocks;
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
  bool is_harmless = pins_are_harmless(ex, call, copy);
  if (!is_harmless && !shows_no_tags(ex, call)) return (CallSlot){0};
  const Value **argument = slot_argument(ex, call, copy->operands[1], temporary, destination);
  ex->enc->proof->picked |= argument != NULL;
  if (!argument || ex->enc->options->pick != PICK_OPERAND) return (CallSlot){0};
  ex->enc->proof->caveats.assumes_untagged_slot |= !is_harmless;
  CallSlot slot = {pointer_of(ex->t, **argument), pointer_of(ex->t, *operand(ex, copy->operands[0])),
                   temporary->size};
  *argument = operand(ex, copy->operands[0]);
  move_contents(ex, slot.destination, slot.temporary, slot.size);
  return slot;
}

void finish_call_slot(Executor *ex, const CallSlot *slot) {
  if (slot->size) move_contents(ex, slot->temporary, slot->destination, slot->size);
}
