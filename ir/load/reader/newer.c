// What the carriers of ir/text/dialect.h stand for, apart from attributes.
#include "ir/load/reader/reader.h"
#include "ir/text/unknown_syntax.h"

#include <stdlib.h>
#include <string.h>

uint32_t carried_byte_bits(LLVMTypeRef type) {
  const char *name = LLVMGetTypeKind(type) == LLVMStructTypeKind ? LLVMGetStructName(type) : NULL;
  if (!name || !starts_with(name, CARRIER "b") || LLVMCountStructElementTypes(type) != 1) return 0;
  LLVMTypeRef integer = LLVMStructGetTypeAtIndex(type, 0);
  return LLVMGetTypeKind(integer) == LLVMIntegerTypeKind ? LLVMGetIntTypeWidth(integer) : 0;
}

// Each byte has its own poison and provenance, as the lanes of a vector have.
void read_byte_type(Reader *reader, LLVMTypeRef llvm, IrType *type) {
  uint32_t bits = carried_byte_bits(llvm);
  if (bits % 8) reader_reject(reader, "type b%u, which is not whole bytes", bits);
  if (reader->module->big_endian) reader_reject(reader, "type b%u in a big-endian layout", bits);
  *type = (IrType){.kind = IR_VECTOR, .count = bits / 8, .scalar_count = bits / 8};
  type->element = read_type(reader, LLVMInt8TypeInContext(LLVMGetTypeContext(llvm)));
  type->hash = hash_string("byte");
}

void read_byte_constant(Reader *reader, LLVMValueRef constant, IrValue *value) {
  const IrValue *number = read_constant(reader, LLVMGetAggregateElement(constant, 0));
  if (number->kind != IR_NUMBER) reader_reject(reader, "a byte constant that is no number");
  LLVMTypeRef byte = LLVMInt8TypeInContext(LLVMGetModuleContext(reader->llvm));
  value->kind = IR_AGGREGATE;
  value->elements = NEW_ARRAY(reader->arena, const IrValue *, value->type->count);
  for (uint64_t i = 0; i < value->type->count && !reader->problem; i++)
    value->elements[i] =
        read_constant(reader, LLVMConstInt(byte, number->words[i / 8] >> i % 8 * 8 & 0xff, false));
  value->hash = number->hash;
}

// 0 unless the type is made of whole bytes, without padding.
static uint64_t whole_bytes(const IrType *type) {
  const IrType *lane = type->kind == IR_VECTOR ? type->element : type;
  return lane->bits % 8 ? 0 : lane->bits / 8 * type->scalar_count;
}

static bool is_bytes(const IrType *type) {
  return type->kind == IR_VECTOR && type->element->bits == 8;
}

static bool is_modelled(const IrInst *inst) {
  uint32_t count = inst->op == IR_BITCAST ? 1 : inst->op == IR_BITEXTRACT ? 2 : 3;
  if (inst->operand_count != count || !whole_bytes(inst->type)) return false;
  const IrType *first = inst->operands[0]->type;
  if (inst->op == IR_BITCAST) return whole_bytes(first) == whole_bytes(inst->type);
  const IrValue *offset = inst->operands[count - 1];
  if (!is_bytes(first) || offset->kind != IR_NUMBER || offset->type->bits != 32 || offset->words[0] % 8)
    return false;
  return inst->op == IR_BITEXTRACT || (whole_bytes(inst->operands[1]->type) && inst->type == first);
}

bool read_byte_operation(Reader *reader, LLVMValueRef call, const IrGlobal *callee, IrInst *inst) {
  if (!callee || !starts_with(callee->name, CARRIER)) return false;
  const char *name = callee->name + strlen(CARRIER);
  inst->op = starts_with(name, "bitcast")      ? IR_BITCAST
             : starts_with(name, "bitextract") ? IR_BITEXTRACT
                                               : IR_BITINSERT;
  read_operands(reader, call, 0, LLVMGetNumArgOperands(call), inst);
  if (!reader->problem && !is_modelled(inst))
    reader_reject(reader, "%s of a part of a byte, or at an offset that is not constant",
                  ir_opcode_name(inst->op));
  return true;
}

bool read_carried_attachment(Reader *reader, const Attachment *attachment, IrInst *inst) {
  static const struct {
    const char *name;
    uint32_t flags;
  } FLAGS[] = {{"nnan", IR_NNAN},       {"ninf", IR_NINF},
               {"nsz", IR_NSZ},         {"arcp", IR_ARCP},
               {"afn", IR_AFN},         {"contract", IR_CONTRACT},
               {"reassoc", IR_REASSOC}, {"fast", IR_NNAN | IR_NINF | IR_INEXACT_MATH}};
  if (!starts_with(attachment->kind, CARRIER)) return false;
  if (string_equal(attachment->kind, UNREAD_KIND)) {
    reader_reject(reader, "%s", llvm_unread_reason(reader->scratch, attachment->node));
    return true;
  }
  for (size_t i = 0; inst && (inst->op == IR_SITOFP || inst->op == IR_UITOFP) && i < COUNT_OF(FLAGS); i++) {
    if (!string_equal(attachment->kind + strlen(CARRIER), FLAGS[i].name)) continue;
    inst->flags |= FLAGS[i].flags;
    return true;
  }
  return false;
}

bool is_disjoint_domain(Reader *reader, LLVMValueRef domain) {
  LlvmValues operands = llvm_node_operands(reader->scratch, domain);
  if (operands.count < 2 || !operands.items[1]) return false;
  if (LLVMIsAConstantInt(operands.items[1])) return !LLVMIsNull(operands.items[1]);
  const char *description = llvm_node_string(reader->scratch, operands.items[1]);
  return description && starts_with(description, CARRIER "i1 true");
}

typedef VEC(IrScope) ScopeList;

static bool has_scope(const IrScope *items, size_t count, uint32_t id) {
  for (size_t i = 0; i < count; i++)
    if (items[i].id == id) return true;
  return false;
}

static void exclude_other_scopes(Reader *reader, const ScopeList *disjoint, IrInst *inst) {
  const IrScopes *own = &inst->alias_scopes;
  ScopeList excluded = {0};
  for (uint32_t i = 0; i < inst->noalias_scopes.count; i++)
    PUSH(reader->arena, &excluded, inst->noalias_scopes.items[i]);
  for (size_t i = 0; i < disjoint->count; i++) {
    IrScope other = disjoint->items[i];
    bool shares_domain = false;
    for (uint32_t j = 0; j < own->count; j++) shares_domain |= own->items[j].domain == other.domain;
    if (shares_domain && !has_scope(own->items, own->count, other.id) &&
        !has_scope(excluded.items, excluded.count, other.id))
      PUSH(reader->arena, &excluded, other);
  }
  inst->noalias_scopes = (IrScopes){(uint32_t)excluded.count, excluded.items};
}

// LangRef: in a disjoint domain, being in some scopes implies !noalias for all the others.
void spell_out_disjoint_scopes(Reader *reader, IrInst *insts, uint32_t count) {
  if (!reader->disjoint_domains.count) return;
  ScopeList disjoint = {0};
  for (uint32_t i = 0; i < count; i++)
    for (uint32_t j = 0; j < insts[i].alias_scopes.count; j++) {
      IrScope scope = insts[i].alias_scopes.items[j];
      if (map_get(&reader->disjoint_domains, scope.domain) &&
          !has_scope(disjoint.items, disjoint.count, scope.id))
        PUSH(reader->scratch, &disjoint, scope);
    }
  for (uint32_t i = 0; i < count && disjoint.count; i++)
    if (insts[i].alias_scopes.count && insts[i].op != IR_SCOPE_DECL)
      exclude_other_scopes(reader, &disjoint, &insts[i]);
}
