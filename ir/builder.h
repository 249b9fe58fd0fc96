// Builds a function of our IR in memory, block by block.
#pragma once

#include "ir/uses.h"

typedef VEC(IrInst) IrInstList;

typedef struct IrBuilder {
  Arena *arena;
  IrFunction *function;
  IrBlock *blocks;
  IrInstList *insts; // by block index
  uint32_t capacity;
} IrBuilder;

// The new function is like `like`, with parameters of these types and no body yet.
IrBuilder ir_builder_start(Arena *arena, const IrFunction *like, uint32_t param_count,
                           const IrType *const *param_types, uint32_t max_blocks);
// The first one is the entry.
const IrBlock *ir_builder_block(IrBuilder *builder, const char *name);
// A register for an instruction that is added later.
const IrValue *ir_builder_register(IrBuilder *builder, const IrType *type, const char *name);
// Adds a copy of `inst`, with `uses` in the order of ir_uses. Returns its result, which is `inst.result`.
const IrValue *ir_builder_add(IrBuilder *builder, const IrBlock *block, IrInst inst,
                              const IrValue *const *uses);
void ir_builder_jump(IrBuilder *builder, const IrBlock *from, const IrBlock *to);
const IrFunction *ir_builder_finish(IrBuilder *builder);

// These types serve only to build functions; their hashes are not those of the reader's.
const IrType *ir_scalar_type(Arena *arena, IrTypeKind kind, uint32_t bits); // or void
// A struct that lives in registers alone. Null if it has too many scalars.
const IrType *ir_tuple_type(Arena *arena, size_t count, const IrType *const *fields);
const IrValue *ir_number(Arena *arena, const IrType *type, uint64_t value);
