#include "validator/idioms/emitter.h"

const IrValue *emit_instruction(const Emitter *e, IrInst inst, const IrValue *const *uses) {
  if (!inst.type) inst.type = ir_scalar_type(e->builder->arena, IR_VOID, 0);
  inst.result = inst.type->kind == IR_VOID ? NULL : ir_builder_register(e->builder, inst.type, "%idiom");
  return ir_builder_add(e->builder, e->block, inst, uses);
}

const IrValue *emit_number(const Emitter *e, const IrType *type, int64_t number) {
  return ir_number(e->builder->arena, type, (uint64_t)number & UINT64_MAX >> (64 - type->bits));
}

const IrValue *emit_binary(const Emitter *e, IrOpcode op, uint32_t flags, const IrValue *x,
                           const IrValue *y) {
  return emit_instruction(e, (IrInst){.op = op, .flags = flags, .type = x->type, .operand_count = 2},
                          (const IrValue *[]){x, y});
}

const IrValue *emit_comparison(const Emitter *e, IrIntPredicate predicate, const IrValue *x,
                               const IrValue *y) {
  const IrType *truth = ir_scalar_type(e->builder->arena, IR_INT, 1);
  return emit_instruction(e,
                          (IrInst){.op = IR_ICMP, .type = truth, .operand_count = 2, .predicate = predicate},
                          (const IrValue *[]){x, y});
}

const IrValue *emit_resized(const Emitter *e, const IrValue *x, const IrType *type) {
  if (x->type->bits == type->bits) return x;
  return emit_instruction(
      e, (IrInst){.op = x->type->bits < type->bits ? IR_ZEXT : IR_TRUNC, .type = type, .operand_count = 1},
      &x);
}

const IrValue *emit_advanced(const Emitter *e, const IrValue *start, const IrValue *rounds, int64_t step) {
  const IrType *type = start->type->kind == IR_PTR ? e->size_type : start->type;
  const IrValue *distance =
      emit_binary(e, IR_MUL, 0, emit_resized(e, rounds, type), emit_number(e, type, step));
  if (start->type->kind != IR_PTR) return emit_binary(e, IR_ADD, 0, start, distance);
  IrGepStep bytes = {distance, 1};
  return emit_instruction(
      e, (IrInst){.op = IR_GEP, .type = start->type, .operand_count = 1, .step_count = 1, .steps = &bytes},
      (const IrValue *[]){start, distance});
}
