// What a module does with an internal variable whose address it keeps to itself. GlobalOpt draws on the same
// facts when it deletes, splits or shrinks one.
#include "ir/load/reader/reader.h"

#include <stdlib.h>

enum { IS_READ = 1, IS_WRITTEN = 2, MAX_DERIVATIONS = 32, MAX_FIELDS = 64 };

static bool is_gep(LLVMValueRef value) {
  return LLVMIsAGetElementPtrInst(value) ||
         (LLVMIsAConstantExpr(value) && LLVMGetConstOpcode(value) == LLVMGetElementPtr);
}

static bool derives_pointer(LLVMValueRef user) {
  return is_gep(user) || LLVMIsABitCastInst(user) || LLVMIsASelectInst(user) || LLVMIsAPHINode(user) ||
         (LLVMIsAGlobalAlias(user) &&
          (LLVMGetLinkage(user) == LLVMInternalLinkage || LLVMGetLinkage(user) == LLVMPrivateLinkage));
}

static unsigned access_by(LLVMValueRef user, LLVMUseRef use) {
  if (LLVMIsALoadInst(user) && !LLVMGetVolatile(user)) return IS_READ;
  if (LLVMIsAStoreInst(user) && use == LLVMGetOperandUse(user, 1) && !LLVMGetVolatile(user))
    return IS_WRITTEN;
  if (LLVMIsAMemIntrinsic(user) && LLVMIsNull(LLVMGetOperand(user, 3)) && !LLVMGetNumOperandBundles(user))
    return use == LLVMGetOperandUse(user, 0) ? IS_WRITTEN : IS_READ;
  return IS_READ | IS_WRITTEN;
}

// Any use that is no plain access, and gives no pointer for one, counts as both.
static unsigned accesses_through(Reader *reader, LLVMValueRef pointer, Map *seen, uint32_t depth) {
  if (depth > MAX_DERIVATIONS) return IS_READ | IS_WRITTEN;
  if (map_get_pointer(seen, pointer)) return 0;
  map_put_pointer(reader->scratch, seen, pointer, pointer);
  unsigned accesses = 0;
  for (LLVMUseRef use = LLVMGetFirstUse(pointer); use && accesses != (IS_READ | IS_WRITTEN);
       use = LLVMGetNextUse(use)) {
    LLVMValueRef user = LLVMGetUser(use);
    accesses |=
        derives_pointer(user) ? accesses_through(reader, user, seen, depth + 1) : access_by(user, use);
  }
  return accesses;
}

typedef struct FoundField {
  IrField field;
  LLVMValueRef initial, stored;
  LLVMTypeRef type;
  bool is_stored_back; // some store only puts back what was loaded from it
} FoundField;

typedef struct FieldSearch {
  Reader *reader;
  LLVMValueRef variable;
  uint64_t size;
  VEC(FoundField) found;
} FieldSearch;

// The scalar of this type that starts at `offset`, or null.
static LLVMValueRef part_at(const Reader *reader, LLVMValueRef constant, uint64_t offset,
                            LLVMTypeRef wanted) {
  while (constant) {
    LLVMTypeRef type = LLVMTypeOf(constant);
    LLVMTypeKind kind = LLVMGetTypeKind(type);
    if (kind != LLVMStructTypeKind && kind != LLVMArrayTypeKind)
      return !offset && type == wanted && kind != LLVMVectorTypeKind ? constant : NULL;
    if (offset >= LLVMABISizeOfType(reader->layout, type) || offset > UINT32_MAX) return NULL;
    uint64_t stride =
        kind == LLVMArrayTypeKind ? LLVMABISizeOfType(reader->layout, LLVMGetElementType(type)) : 0;
    unsigned index = stride ? (unsigned)(offset / stride) : LLVMElementAtOffset(reader->layout, type, offset);
    offset -= stride ? index * stride : LLVMOffsetOfElement(reader->layout, type, index);
    constant = LLVMGetAggregateElement(constant, index);
  }
  return NULL;
}

// Null if the bytes overlap another field, or lie outside the variable.
static FoundField *field_at(FieldSearch *search, uint64_t offset, LLVMTypeRef llvm) {
  Reader *reader = search->reader;
  const IrType *type = read_type(reader, llvm);
  if (reader->problem || !type->bits || offset > search->size || type->size > search->size - offset)
    return NULL;
  for (size_t i = 0; i < search->found.count; i++) {
    FoundField *known = &search->found.items[i];
    if (offset < known->field.offset + known->field.size && known->field.offset < offset + type->size)
      return known->field.offset == offset && known->type == llvm ? known : NULL;
  }
  if (search->found.count == MAX_FIELDS) return NULL;
  LLVMValueRef initial = part_at(reader, LLVMGetInitializer(search->variable), offset, llvm);
  PUSH(reader->scratch, &search->found,
       (FoundField){{offset, type->size, .varies = !initial}, initial, .type = llvm});
  return &search->found.items[search->found.count - 1];
}

static bool follows_its_store(LLVMValueRef load) {
  LLVMValueRef inst = LLVMGetPreviousInstruction(load);
  while (inst && !LLVMIsAStoreInst(inst) && !LLVMIsACallInst(inst)) inst = LLVMGetPreviousInstruction(inst);
  return inst && LLVMIsAStoreInst(inst) && LLVMGetOperand(inst, 1) == LLVMGetOperand(load, 0);
}

static void note_store(FoundField *found, LLVMValueRef store) {
  LLVMValueRef value = LLVMGetOperand(store, 0);
  found->field.is_written = true;
  if (LLVMIsALoadInst(value) && LLVMGetOperand(value, 0) == LLVMGetOperand(store, 1))
    found->is_stored_back = true;
  else if (value == found->initial)
    return;
  else if (LLVMIsAConstant(value) && (!found->stored || found->stored == value))
    found->stored = value;
  else
    found->field.varies = true;
  found->field.varies |= found->is_stored_back && found->stored;
}

static bool note_access(FieldSearch *search, LLVMValueRef user, LLVMUseRef use, uint64_t offset) {
  bool is_load = LLVMIsALoadInst(user);
  if ((!is_load && !LLVMIsAStoreInst(user)) || access_by(user, use) == (IS_READ | IS_WRITTEN) ||
      LLVMGetOrdering(user) != LLVMAtomicOrderingNotAtomic)
    return false;
  FoundField *found = field_at(search, offset, LLVMTypeOf(is_load ? user : LLVMGetOperand(user, 0)));
  if (!found) return false;
  if (is_load)
    found->field.is_read |= !follows_its_store(user);
  else
    note_store(found, user);
  return true;
}

static bool add_constant_offset(Reader *reader, LLVMValueRef gep, uint64_t *offset) {
  if (LLVMGetTypeKind(LLVMTypeOf(gep)) != LLVMPointerTypeKind) return false;
  for (int i = 1; i < LLVMGetNumOperands(gep); i++) {
    LLVMValueRef index = LLVMGetOperand(gep, (unsigned)i);
    if (!LLVMIsAConstantInt(index) || LLVMGetIntTypeWidth(LLVMTypeOf(index)) > 64) return false;
  }
  const IrType *type = read_type(reader, LLVMGetGEPSourceElementType(gep));
  for (unsigned i = 1; i < (unsigned)LLVMGetNumOperands(gep); i++) {
    if (reader->problem || type->kind == IR_VECTOR) return false;
    uint64_t index = (uint64_t)LLVMConstIntGetSExtValue(LLVMGetOperand(gep, i));
    bool is_struct = i > 1 && type->kind == IR_STRUCT;
    if (i > 1 && !is_struct) type = type->element;
    *offset += is_struct ? type->offsets[index] : index * type->stride;
    if (is_struct) type = type->fields[index];
  }
  return true;
}

static bool find_fields(FieldSearch *search, LLVMValueRef pointer, uint64_t offset, uint32_t depth) {
  for (LLVMUseRef use = LLVMGetFirstUse(pointer); use; use = LLVMGetNextUse(use)) {
    LLVMValueRef user = LLVMGetUser(use);
    uint64_t inner = offset;
    bool is_plain = is_gep(user) || LLVMIsABitCastInst(user)
                        ? depth < MAX_DERIVATIONS &&
                              (!is_gep(user) || add_constant_offset(search->reader, user, &inner)) &&
                              find_fields(search, user, inner, depth + 1)
                        : note_access(search, user, use, offset);
    if (!is_plain) return false;
  }
  return true;
}

static int compare_offsets(const void *left, const void *right) {
  const IrField *x = left, *y = right;
  return (x->offset > y->offset) - (x->offset < y->offset);
}

static void read_fields(Reader *reader, LLVMValueRef llvm, IrGlobal *global) {
  FieldSearch search = {reader, llvm, .size = global->size};
  if (global->thread_local || !find_fields(&search, llvm, 0, 0) || !search.found.count) return;
  IrField *fields = NEW_ARRAY(reader->arena, IrField, search.found.count);
  for (size_t i = 0; i < search.found.count; i++) {
    const FoundField *found = &search.found.items[i];
    fields[i] = found->field;
    if (found->initial) fields[i].initial = read_constant(reader, found->initial);
    if (found->stored) fields[i].stored = read_constant(reader, found->stored);
  }
  if (reader->problem) return;
  qsort(fields, search.found.count, sizeof *fields, compare_offsets);
  global->fields = fields;
  global->field_count = (uint32_t)search.found.count;
}

void read_variable_uses(Reader *reader, LLVMValueRef llvm, IrGlobal *global) {
  unsigned accesses = accesses_through(reader, llvm, &(Map){0}, 0);
  global->never_read = !(accesses & IS_READ);
  global->never_written = !(accesses & IS_WRITTEN);
  read_fields(reader, llvm, global);
  reader->problem = NULL; // an access that cannot be read costs only its function
}
