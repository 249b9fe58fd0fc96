#include "encoder/refine/picks.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/events.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/choices.h"
#include "encoder/semantics/operands.h"

// Nothing else can see the bits of a poison argument, so one freeze may use them as its arbitrary value.
static bool may_use_own_bits(Executor *ex, Value value) {
  for (uint32_t i = 0; i < ex->function->param_count; i++)
    if (ex->function->params[i].type->scalar_count == 1 && value_identical(value, *ex->arguments[i]))
      return count_repeat(ex, "argument", bits_of(value)) == 0;
  return false;
}

// A pick of the source before a loop holds for all rounds, whereas the target may choose anew in each.
static bool is_picked_before_loop(Executor *ex, Term choice) {
  uint64_t events = map_get(&ex->enc->refinement->picked_after, choice->id);
  return events && events <= ex->loop_entered;
}

Term arbitrary_frozen_bits(Executor *ex, Value value) {
  Term bits = bits_of(value), choice = NULL;
  if (ex->enc->options->pick == PICK_OPERAND && !ex->loop_entered && may_use_own_bits(ex, value)) return bits;
  while (!choice || is_picked_before_loop(ex, choice))
    choice = shared_choice(ex, "frozen", bits, bits->width);
  return choice;
}

static Term pick_as_target(Executor *ex, Term bits) {
  Term choice = shared_choice(ex, "frozen", bits, bits->width);
  map_put(ex->arena, &ex->enc->refinement->picked_after, choice->id, event_count(ex->enc));
  return choice;
}

Term pick_frozen_bits(Executor *ex, Value value) {
  Term bits = bits_of(value);
  ex->enc->proof->picked = true;
  switch (ex->enc->options->pick) {
  case PICK_OPERAND: return bits;
  case PICK_AS_TARGET: return pick_as_target(ex, bits);
  case PICK_ZERO: return term_number(ex->t, bits->width, 0);
  default: return term_ones(ex->t, bits->width);
  }
}

Term arbitrary_answer(Executor *ex, Term subject) {
  const IrInst *inst = ex->inst;
  Term question = subject;
  for (uint32_t i = 1; inst->op == IR_OBJECTSIZE && i < 3; i++) // `min` and `nullunknown`
    question = term_concat(ex->t, question, bits_of(*operand(ex, inst->operands[i])));
  return shared_choice(ex, ir_opcode_name(inst->op), question, inst->type->bits);
}

static bool contains_opcode(const IrFunction *function, IrOpcode op) {
  for (uint32_t b = 0; function->blocks && b < function->block_count; b++)
    for (uint32_t i = 0; i < function->blocks[b].inst_count; i++)
      if (function->blocks[b].insts[i].op == op) return true;
  return false;
}

// What LLVM answers when it finally must, or under another Pick, what it answers when it cannot tell.
static Term likely_answer(Executor *ex, Term subject, uint32_t width) {
  int64_t offset = 0;
  bool knows = ex->enc->options->pick == PICK_AS_TARGET;
  if (ex->inst->op == IR_IS_CONSTANT) return term_bool(ex->t, knows && is_constant(subject));
  const Block *block = block_at(ex->enc, subject, &offset);
  if (knows && block && block->size && is_constant(block->size) && offset >= 0 &&
      (uint64_t)offset <= block->least_size)
    return term_number(ex->t, width, block->least_size - (uint64_t)offset);
  return term_signed(ex->t, width, is_true(bits_of(*operand(ex, ex->inst->operands[1]))) ? 0 : -1);
}

Term pick_answer(Executor *ex, Term subject) {
  const IrInst *inst = ex->inst;
  const IrFunction *target = target_of(ex->enc)->function;
  const IrGlobal *in_target = ir_find_global(target->module, inst->block->function->global->name);
  bool target_asks_too = contains_opcode(target, inst->op) ||
                         (inst->block->function != ex->function && in_target && in_target->function &&
                          contains_opcode(in_target->function, inst->op));
  ex->enc->proof->picked = true;
  return target_asks_too ? arbitrary_answer(ex, subject) : likely_answer(ex, subject, inst->type->bits);
}
