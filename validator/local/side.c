#include "validator/local/side.h"

const IrValue *resolved(const LocalSide *side, const IrValue *value) {
  while (value->kind == IR_REGISTER && side->meaning[value->index]) value = side->meaning[value->index];
  return value;
}

void resolved_uses(Arena *arena, const LocalSide *side, const IrInst *inst, IrUses *uses) {
  ir_uses(arena, inst, uses);
  for (size_t i = 0; i < uses->count; i++) uses->items[i] = resolved(side, uses->items[i]);
}

const IrValue *incoming_value(const LocalSide *side, const IrInst *phi, const IrBlock *from) {
  uint32_t edge = 0;
  while (phi->blocks[edge] != from) edge++;
  return resolved(side, phi->operands[edge]);
}

static const IrValue *only_value(const LocalSide *side, const IrInst *phi) {
  const IrValue *only = NULL;
  for (uint32_t i = 0; i < phi->operand_count; i++) {
    const IrValue *value = resolved(side, phi->operands[i]);
    if (!ir_is_reachable(&side->flow, phi->blocks[i]) || value == phi->result) continue;
    if (only && only != value) return NULL;
    only = value;
  }
  return only && !phi->flags && ir_is_available(&side->flow, only, phi->block) ? only : NULL;
}

static void add_instruction(Arena *arena, LocalSide *side, const IrInst *inst) {
  uint32_t block = inst->block->index;
  if (inst->op == IR_PHI && (side->meaning[inst->result->index] = only_value(side, inst))) return;
  if (inst->op == IR_GEP) side->root[inst->result->index] = root_of(side, resolved(side, inst->operands[0]));
  if (ir_is_static_alloca(inst)) {
    side->root[inst->result->index] = inst->result;
    PUSH(arena, &side->allocas, inst);
  } else {
    PUSH(arena, inst->op == IR_PHI || inst->op == IR_LANDINGPAD ? &side->arriving[block] : &side->body[block],
         inst);
  }
}

LocalSide local_side(Arena *arena, const IrFunction *function) {
  LocalSide side = {.function = function,
                    .flow = ir_control_flow(arena, function),
                    .arriving = NEW_ARRAY(arena, Instructions, function->block_count),
                    .body = NEW_ARRAY(arena, Instructions, function->block_count),
                    .meaning = NEW_ARRAY(arena, const IrValue *, function->register_count),
                    .root = NEW_ARRAY(arena, const IrValue *, function->register_count)};
  for (uint32_t i = 0; i < function->param_count; i++)
    if (function->params[i].type->kind == IR_PTR) side.root[i] = &function->params[i];
  for (uint32_t at = 0; at < side.flow.nest->count; at++) {
    const IrBlock *block = side.flow.nest->order[at];
    for (uint32_t i = 0; i < block->inst_count; i++) add_instruction(arena, &side, &block->insts[i]);
  }
  return side;
}
