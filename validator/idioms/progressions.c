#include "validator/idioms/progressions.h"

#include "ir/analysis/induction_variables.h"

// Steps and factors stay so small that no sum of their products overflows.
enum { MAX_DEPTH = 8, MAX_STEP = 1 << 20, MAX_INDICES = 4 };

static bool is_small(int64_t number) {
  return magnitude(number) <= MAX_STEP;
}

static bool small_constant(const IrValue *value, int64_t *number) {
  if (value->kind != IR_NUMBER || value->type->bits > 64) return false;
  uint32_t unused = 64 - value->type->bits;
  *number = (int64_t)(value->words[0] << unused) >> unused;
  return is_small(*number);
}

static bool step_within(Progressions *p, const IrValue *value, uint32_t depth, int64_t *step);

static bool step_of_gep(Progressions *p, const IrInst *gep, uint32_t depth, int64_t *step) {
  if (gep->step_count > MAX_INDICES || !step_within(p, gep->operands[0], depth, step)) return false;
  for (const IrGepStep *part = gep->steps; part < gep->steps + gep->step_count; part++) {
    int64_t index = 0;
    if (part->index && !step_within(p, part->index, depth, &index)) return false;
    if (!index) continue;
    if (part->scale > MAX_STEP || part->index->type->bits != gep->type->bits) return false;
    *step += index * (int64_t)part->scale;
  }
  return true;
}

static bool step_of_arithmetic(Progressions *p, const IrInst *inst, uint32_t depth, int64_t *step) {
  int64_t left = 0, right = 0;
  if (!step_within(p, inst->operands[0], depth, &left)) return false;
  if (inst->op == IR_MUL || inst->op == IR_SHL) {
    if (!small_constant(inst->operands[1], &right) || (inst->op == IR_SHL && (right < 0 || right > 20)))
      return false;
    *step = left * (inst->op == IR_MUL ? right : (int64_t)1 << right);
    return true;
  }
  if (!step_within(p, inst->operands[1], depth, &right)) return false;
  *step = inst->op == IR_SUB ? left - right : left + right;
  return true;
}

static bool step_of_result(Progressions *p, const IrInst *inst, uint32_t depth, int64_t *step) {
  switch (inst->op) {
  case IR_PHI: return (*step = ir_induction_step(inst->result)) != 0;
  case IR_GEP: return step_of_gep(p, inst, depth, step);
  case IR_OR: return (inst->flags & IR_DISJOINT) && step_of_arithmetic(p, inst, depth, step);
  case IR_ADD:
  case IR_SUB:
  case IR_MUL:
  case IR_SHL: return step_of_arithmetic(p, inst, depth, step);
  case IR_TRUNC:
  case IR_ZEXT:
  case IR_SEXT:
    if (!step_within(p, inst->operands[0], depth, step)) return false;
    if (*step && inst->op != IR_TRUNC) PUSH(p->arena, &p->extensions, inst);
    return true;
  default: return false;
  }
}

static bool step_within(Progressions *p, const IrValue *value, uint32_t depth, int64_t *step) {
  const IrType *type = value->type;
  *step = 0;
  if ((type->kind != IR_INT && type->kind != IR_PTR) ||
      type->bits > p->loop->function->module->pointer_bits || value->kind == IR_UNDEF)
    return false;
  if (!is_defined_in(p->loop, value)) return true;
  // A step of half the range or more has no direction.
  return depth && step_of_result(p, value->inst, depth - 1, step) && is_small(*step) &&
         !(magnitude(*step) >> (type->bits - 1));
}

bool find_step(Progressions *progressions, const IrValue *value, int64_t *step) {
  return step_within(progressions, value, MAX_DEPTH, step);
}

bool is_poison_after_wrap(const IrBlock *loop, const IrValue *value, bool is_signed) {
  for (const IrInst *phi = loop->insts; phi->op == IR_PHI; phi++) {
    const IrValue *next = phi->operands[phi->blocks[0] != loop];
    if ((value != phi->result && value != next) || !is_defined_in(loop, next)) continue;
    const IrInst *increment = next->inst;
    if ((increment->op != IR_ADD && increment->op != IR_GEP) || increment->operands[0] != phi->result)
      continue;
    return is_signed ? increment->op == IR_ADD && (increment->flags & IR_NSW)
                     : (increment->flags & IR_NUW) && ir_induction_step(phi->result) > 0;
  }
  return false;
}

const IrValue *without_offsets(const IrBlock *loop, const IrValue *pointer, int64_t *offset) {
  for (; is_defined_in(loop, pointer) && pointer->inst->op == IR_GEP; pointer = pointer->inst->operands[0]) {
    const IrInst *gep = pointer->inst;
    int64_t sum = 0;
    for (const IrGepStep *part = gep->steps; part < gep->steps + gep->step_count; part++) {
      int64_t index = 1;
      if (part->scale > MAX_STEP || (part->index && !small_constant(part->index, &index))) return pointer;
      sum += index * (int64_t)part->scale;
      if (!is_small(sum)) return pointer;
    }
    *offset += sum;
  }
  return pointer;
}
