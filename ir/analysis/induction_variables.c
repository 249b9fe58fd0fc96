#include "ir/analysis/induction_variables.h"

enum { MAX_CHAIN = 16 };

static bool signed_constant(const IrValue *value, int64_t *number) {
  if (value->kind != IR_NUMBER || value->type->bits > 64) return false;
  uint32_t unused = 64 - value->type->bits;
  *number = (int64_t)(value->words[0] << unused) >> unused;
  return true;
}

// The value that `inst` adds a constant to, or null.
static const IrValue *base_of(const IrInst *inst, uint64_t *sum) {
  int64_t number = 0;
  if (inst->op == IR_ADD || inst->op == IR_SUB || (inst->op == IR_OR && (inst->flags & IR_DISJOINT))) {
    if (!signed_constant(inst->operands[1], &number)) return NULL;
    *sum += inst->op == IR_SUB ? -(uint64_t)number : (uint64_t)number;
    return inst->operands[0];
  }
  for (uint32_t i = 0; inst->op == IR_GEP && i < inst->step_count; i++) {
    number = 1;
    if (inst->steps[i].index && !signed_constant(inst->steps[i].index, &number)) return NULL;
    *sum += (uint64_t)number * inst->steps[i].scale;
  }
  return inst->op == IR_GEP ? inst->operands[0] : NULL;
}

// Strips constants off a value until a phi is left. Null if something else is.
static const IrValue *phi_behind(const IrValue *value, uint64_t *sum) {
  for (uint32_t i = 0; i < MAX_CHAIN && value && value->kind == IR_REGISTER && value->inst; i++) {
    if (value->inst->op == IR_PHI) return value;
    value = base_of(value->inst, sum);
  }
  return NULL;
}

int64_t ir_induction_step(const IrValue *value) {
  const IrValue *phi = phi_behind(value, &(uint64_t){0});
  for (uint32_t i = 0; phi && i < phi->inst->operand_count; i++) {
    uint64_t step = 0;
    if (phi_behind(phi->inst->operands[i], &step) == phi && step) return (int64_t)step;
  }
  return 0;
}

const IrValue *ir_tested_limit(const IrBlock *block, const IrValue *counter) {
  const IrInst *branch = ir_terminator(block);
  const IrInst *test = branch->op == IR_BR && branch->block_count == 2 ? branch->operands[0]->inst : NULL;
  for (uint32_t i = 0; test && test->op == IR_ICMP && i < 2; i++)
    if (phi_behind(test->operands[i], &(uint64_t){0}) == counter) return test->operands[!i];
  return NULL;
}
