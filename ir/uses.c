#include "ir/uses.h"

#include "support/text.h"

void ir_uses(Arena *arena, const IrInst *inst, IrUses *uses) {
  uses->count = 0;
  for (uint32_t i = 0; i < inst->operand_count; i++) PUSH(arena, uses, inst->operands[i]);
  for (uint32_t i = 0; i < inst->step_count; i++)
    if (inst->steps[i].index) PUSH(arena, uses, inst->steps[i].index);
  for (uint32_t i = 0; i < inst->bundle_count; i++)
    for (uint32_t j = 0; j < inst->bundles[i].count; j++) PUSH(arena, uses, inst->bundles[i].operands[j]);
  if (inst->callee) PUSH(arena, uses, inst->callee);
}

void ir_set_uses(Arena *arena, IrInst *copy, const IrValue *const *values) {
  copy->operands = arena_copy(arena, values, copy->operand_count * sizeof *values);
  values += copy->operand_count;
  IrGepStep *steps = arena_copy(arena, copy->steps, copy->step_count * sizeof *steps);
  for (uint32_t i = 0; i < copy->step_count; i++)
    if (steps[i].index) steps[i].index = *values++;
  copy->steps = steps;
  IrBundle *bundles = arena_copy(arena, copy->bundles, copy->bundle_count * sizeof *bundles);
  for (uint32_t i = 0; i < copy->bundle_count; values += bundles[i++].count)
    bundles[i].operands = arena_copy(arena, values, bundles[i].count * sizeof *values);
  copy->bundles = bundles;
  if (copy->callee) copy->callee = *values;
}

bool ir_is_pure_operation(const IrInst *inst) {
  IrOpcode op = inst->op;
  if (op >= IR_UDIV && op <= IR_SREM) return false;
  return op == IR_SELECT || op == IR_GEP || op == IR_STRIP || op == IR_EXPECT ||
         (op >= IR_ADD && op <= IR_PTRTOADDR) || (op >= IR_FNEG && op <= IR_SHUFFLEVECTOR) ||
         (op >= IR_SMIN && op <= IR_IS_FPCLASS);
}

bool ir_is_static_alloca(const IrInst *inst) {
  return inst->op == IR_ALLOCA && inst->block->index == 0 &&
         (!inst->operand_count || inst->operands[0]->kind == IR_NUMBER);
}

bool ir_is_pure_virtual(const IrFunction *function) {
  return string_equal(function->global->name, "__cxa_pure_virtual");
}
