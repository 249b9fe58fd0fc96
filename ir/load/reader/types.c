// Types, with their layout and their scalars worked out once.
#include "ir/load/reader/reader.h"

static const IrType STAND_IN;
static const IrScalar STAND_IN_SCALAR = {&STAND_IN, 0};
static const IrType STAND_IN = {.kind = IR_INT,
                                .bits = 8,
                                .align = 1,
                                .size = 1,
                                .stride = 1,
                                .scalar_count = 1,
                                .scalars = &STAND_IN_SCALAR};

static uint64_t saturating_multiply_add(uint64_t a, uint64_t b, uint64_t addend) {
  uint64_t result;
  return __builtin_mul_overflow(a, b, &result) || __builtin_add_overflow(result, addend, &result) ? UINT64_MAX
                                                                                                  : result;
}

static void set_float(IrType *type, IrFloatFormat format, uint32_t bits) {
  *type = (IrType){.kind = IR_FLOAT, .format = format, .bits = bits, .scalar_count = 1};
}

static void read_sequence(Reader *reader, LLVMTypeRef llvm, IrTypeKind kind, IrType *type) {
  type->kind = kind;
  type->count = kind == IR_ARRAY ? LLVMGetArrayLength2(llvm) : LLVMGetVectorSize(llvm);
  type->element = read_type(reader, LLVMGetElementType(llvm));
  reject_address_space(reader, LLVMGetElementType(llvm));
  type->scalar_count = saturating_multiply_add(type->count, type->element->scalar_count, 0);
  type->hash = type->element->hash;
  if (type->element->scalable) reader_reject(reader, "an array of scalable vectors");
  if (saturating_multiply_add(type->count, type->element->stride, 0) >> 60)
    reader_reject(reader, "a type of 2^60 bytes or more");
}

static void read_struct(Reader *reader, LLVMTypeRef llvm, IrType *type) {
  type->kind = IR_STRUCT;
  type->count = LLVMCountStructElementTypes(llvm);
  type->fields = NEW_ARRAY(reader->arena, const IrType *, type->count);
  for (unsigned i = 0; i < type->count; i++) {
    type->fields[i] = read_type(reader, LLVMStructGetTypeAtIndex(llvm, i));
    reject_address_space(reader, LLVMStructGetTypeAtIndex(llvm, i));
    if (type->fields[i]->scalable) reader_reject(reader, "a struct of scalable vectors");
  }
  if (!LLVMTypeIsSized(llvm)) reader_reject(reader, "an opaque type");
  if (reader->problem) return;
  uint64_t *offsets = NEW_ARRAY(reader->arena, uint64_t, type->count);
  for (unsigned i = 0; i < type->count; i++) {
    offsets[i] = LLVMOffsetOfElement(reader->layout, llvm, i);
    type->scalar_count = saturating_multiply_add(1, type->fields[i]->scalar_count, type->scalar_count);
    type->hash = hash_mix(hash_mix(type->hash, type->fields[i]->hash), offsets[i]);
  }
  type->offsets = offsets;
}

static void read_shape(Reader *reader, LLVMTypeRef llvm, IrType *type) {
  switch (LLVMGetTypeKind(llvm)) {
  case LLVMVoidTypeKind: type->kind = IR_VOID; break;
  case LLVMHalfTypeKind: set_float(type, IR_HALF, 16); break;
  case LLVMBFloatTypeKind: set_float(type, IR_BFLOAT, 16); break;
  case LLVMFloatTypeKind: set_float(type, IR_SINGLE, 32); break;
  case LLVMDoubleTypeKind: set_float(type, IR_DOUBLE, 64); break;
  case LLVMX86_FP80TypeKind: set_float(type, IR_X87, 80); break;
  case LLVMFP128TypeKind: set_float(type, IR_QUAD, 128); break;
  case LLVMArrayTypeKind: read_sequence(reader, llvm, IR_ARRAY, type); break;
  case LLVMVectorTypeKind: read_sequence(reader, llvm, IR_VECTOR, type); break;
  case LLVMStructTypeKind:
    (carried_byte_bits(llvm) ? read_byte_type : read_struct)(reader, llvm, type);
    break;
  case LLVMIntegerTypeKind:
    *type = (IrType){.kind = IR_INT, .bits = LLVMGetIntTypeWidth(llvm), .scalar_count = 1};
    if (type->bits > IR_MAX_INT_BITS)
      reader_reject(reader, "an integer of more than %d bits", IR_MAX_INT_BITS);
    break;
  case LLVMPointerTypeKind:
    *type = (IrType){.kind = IR_PTR, .bits = reader->module->pointer_bits, .scalar_count = 1};
    type->hash = address_space_of(llvm);
    break;
  default: reader_reject(reader, "type %s", ir_take_message(reader->scratch, LLVMPrintTypeToString(llvm)));
  }
}

static const IrScalar *list_scalars(Arena *arena, const IrType *type) {
  IrScalar *scalars = NEW_ARRAY(arena, IrScalar, type->scalar_count);
  if (type->bits) {
    scalars[0].type = type;
    return scalars;
  }
  for (uint64_t i = 0, listed = 0; listed < type->scalar_count; i++) {
    const IrType *member = type->fields ? type->fields[i] : type->element;
    uint64_t offset =
        type->fields ? type->offsets[i] : i * (type->kind == IR_VECTOR ? member->size : member->stride);
    for (uint64_t j = 0; j < member->scalar_count; j++)
      scalars[listed++] = (IrScalar){member->scalars[j].type, offset + member->scalars[j].offset};
  }
  return scalars;
}

static const IrType *read_scalable_vector(Reader *reader, LLVMTypeRef llvm) {
  if (LLVMGetVectorSize(llvm) > IR_MAX_SCALARS)
    reader_reject(reader, "a value of more than %d scalars", IR_MAX_SCALARS);
  if (reader->problem) return &STAND_IN;
  const IrType *fixed =
      read_type(reader, LLVMVectorType(LLVMGetElementType(llvm), IR_VSCALE * LLVMGetVectorSize(llvm)));
  if (reader->problem) return &STAND_IN;
  IrType *type = arena_copy(reader->arena, fixed, sizeof *fixed);
  type->scalable = true;
  type->align = LLVMABIAlignmentOfType(reader->layout, llvm);
  type->hash = hash_mix(fixed->hash, IR_VSCALE);
  map_put_pointer(reader->scratch, &reader->types, llvm, type);
  return type;
}

const IrType *read_type(Reader *reader, LLVMTypeRef llvm) {
  IrType *type = map_get_pointer(&reader->types, llvm);
  bool is_scalable = type ? type->scalable : LLVMGetTypeKind(llvm) == LLVMScalableVectorTypeKind;
  reader->uses_vscale |= is_scalable;
  if (type) return type;
  if (is_scalable) return read_scalable_vector(reader, llvm);
  if (!reader_descend(reader)) return &STAND_IN;
  type = NEW(reader->arena, IrType);
  read_shape(reader, llvm, type);
  reader->depth--;
  if (reader->problem) return &STAND_IN;

  if (type->kind != IR_VOID) {
    type->align = LLVMABIAlignmentOfType(reader->layout, llvm);
    type->size = LLVMStoreSizeOfType(reader->layout, llvm);
    type->stride = LLVMABISizeOfType(reader->layout, llvm);
  }
  if (type->scalar_count <= IR_MAX_SCALARS) type->scalars = list_scalars(reader->arena, type);
  const uint64_t parts[] = {type->kind, type->format, type->bits, type->count, type->stride, type->hash};
  type->hash = hash_bytes(parts, sizeof parts);
  map_put_pointer(reader->scratch, &reader->types, llvm, type);
  return type;
}

const IrType *read_value_type(Reader *reader, LLVMTypeRef llvm) {
  const IrType *type = read_type(reader, llvm);
  if (type->scalars) return type;
  reader_reject(reader, "a value of more than %d scalars", IR_MAX_SCALARS);
  return &STAND_IN;
}
