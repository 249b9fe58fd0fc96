#include "validator/local/aligners.h"

#include <ctype.h>

bool has_own_name(const char *name) {
  return name && !isdigit((unsigned char)name[1]);
}

uint64_t shape_of(const IrInst *inst) {
  uint64_t shape = hash_mix(hash_mix(inst->op, inst->type->hash), inst->predicate);
  if (inst->op == IR_PHI) return shape;
  if (inst->op == IR_ALLOCA) shape = hash_mix(shape, inst->allocated->stride);
  if (inst->callee && inst->callee->kind != IR_REGISTER) shape = hash_mix(shape, inst->callee->hash);
  for (uint32_t i = 0; i < inst->operand_count; i++)
    shape = hash_mix(shape, inst->operands[i]->kind == IR_REGISTER ? 0 : inst->operands[i]->hash);
  return hash_mix(shape, inst->block_count);
}

Alignment align_functions(Arena *arena, const IrFunction *source, const IrFunction *target) {
  Alignment a = {.arena = arena,
                 .sides = {local_side(arena, source), local_side(arena, target)},
                 .replacement = NEW_ARRAY(arena, const IrValue *, source->register_count),
                 .other_inst = NEW_ARRAY(arena, const IrInst *, source->inst_count),
                 .slots = NEW_ARRAY(arena, struct SlotTable *, SIDES)};
  for (size_t s = 0; s < SIDES; s++) {
    a.other_block[s] = NEW_ARRAY(arena, const IrBlock *, a.sides[s].function->block_count);
    a.other_value[s] = NEW_ARRAY(arena, const IrValue *, a.sides[s].function->register_count);
  }
  align_blocks(&a);
  align_values(&a);
  align_scopes(&a);
  return a;
}
