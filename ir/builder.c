#include "ir/builder.h"

#include <assert.h>

IrBuilder ir_builder_start(Arena *arena, const IrFunction *like, uint32_t param_count,
                           const IrType *const *param_types, uint32_t max_blocks) {
  IrBuilder builder = {arena, arena_copy(arena, like, sizeof *like), NEW_ARRAY(arena, IrBlock, max_blocks),
                       NEW_ARRAY(arena, IrInstList, max_blocks), max_blocks};
  IrValue *params = NEW_ARRAY(arena, IrValue, param_count);
  for (uint32_t i = 0; i < param_count; i++)
    params[i] = (IrValue){.kind = IR_REGISTER, .type = param_types[i], .index = i, .name = "%parameter"};
  IrFunction *function = builder.function;
  function->params = params;
  function->param_count = function->register_count = param_count;
  function->blocks = builder.blocks;
  function->block_count = function->inst_count = 0;
  return builder;
}

const IrBlock *ir_builder_block(IrBuilder *builder, const char *name) {
  uint32_t index = builder->function->block_count++;
  assert(index < builder->capacity);
  builder->blocks[index] = (IrBlock){.name = name, .index = index, .function = builder->function};
  return &builder->blocks[index];
}

const IrValue *ir_builder_register(IrBuilder *builder, const IrType *type, const char *name) {
  IrValue *value = NEW(builder->arena, IrValue);
  *value = (IrValue){
      .kind = IR_REGISTER, .type = type, .index = builder->function->register_count++, .name = name};
  return value;
}

const IrValue *ir_builder_add(IrBuilder *builder, const IrBlock *block, IrInst inst,
                              const IrValue *const *uses) {
  if (uses) ir_set_uses(builder->arena, &inst, uses);
  inst.block = block;
  PUSH(builder->arena, &builder->insts[block->index], inst);
  return inst.result;
}

void ir_builder_jump(IrBuilder *builder, const IrBlock *from, const IrBlock *to) {
  static const IrType NOTHING = {.kind = IR_VOID};
  IrInst jump = {
      .op = IR_BR, .type = &NOTHING, .block_count = 1, .blocks = arena_copy(builder->arena, &to, sizeof to)};
  ir_builder_add(builder, from, jump, NULL);
}

const IrFunction *ir_builder_finish(IrBuilder *builder) {
  for (uint32_t b = 0; b < builder->function->block_count; b++) {
    IrInstList *insts = &builder->insts[b];
    assert(insts->count > 0);
    builder->blocks[b].insts = insts->items;
    builder->blocks[b].inst_count = (uint32_t)insts->count;
    for (IrInst *inst = insts->items; inst < insts->items + insts->count; inst++) {
      inst->index = builder->function->inst_count++;
      if (inst->result) ((IrValue *)inst->result)->inst = inst;
    }
  }
  return builder->function;
}

const IrType *ir_scalar_type(Arena *arena, IrTypeKind kind, uint32_t bits) {
  IrType *type = NEW(arena, IrType);
  IrScalar *scalar = NEW(arena, IrScalar);
  scalar->type = type;
  *type = (IrType){.kind = kind,
                   .bits = bits,
                   .align = 1,
                   .size = (bits + 7) / 8,
                   .stride = (bits + 7) / 8,
                   .scalar_count = kind != IR_VOID,
                   .scalars = scalar,
                   .hash = hash_mix(kind, bits)};
  return type;
}

const IrType *ir_tuple_type(Arena *arena, size_t count, const IrType *const *fields) {
  IrType *type = NEW(arena, IrType);
  VEC(IrScalar) scalars = {0};
  for (size_t i = 0; i < count; i++) {
    if (scalars.count + fields[i]->scalar_count > IR_MAX_SCALARS) return NULL;
    for (uint64_t j = 0; j < fields[i]->scalar_count; j++)
      PUSH(arena, &scalars, (IrScalar){fields[i]->scalars[j].type, 0});
    type->hash = hash_mix(type->hash, fields[i]->hash);
  }
  type->kind = IR_STRUCT;
  type->count = count;
  type->fields = arena_copy(arena, fields, count * sizeof *fields);
  type->offsets = NEW_ARRAY(arena, uint64_t, count);
  type->scalar_count = scalars.count;
  type->scalars = scalars.items;
  return type;
}

const IrValue *ir_number(Arena *arena, const IrType *type, uint64_t value) {
  assert(type->kind == IR_INT && type->bits <= 64);
  IrValue number = {.kind = IR_NUMBER,
                    .type = type,
                    .words = arena_copy(arena, &value, sizeof value),
                    .hash = hash_mix(type->hash, value)};
  return arena_copy(arena, &number, sizeof number);
}
