// Constants. Where LLVM-C would truncate a number or has no getter, we read the constant's text.
#include "ir/load/reader/attribute_text.h"
#include "ir/load/reader/reader.h"
#include "ir/text/scan.h"

#include <stdlib.h>
#include <string.h>

static const char *constant_text(const Reader *reader, LLVMValueRef constant) {
  return ir_take_message(reader->scratch, LLVMPrintValueToString(constant));
}

static void read_number(Reader *reader, LLVMValueRef constant, IrValue *value) {
  uint32_t bits = value->type->bits;
  if (value->type->kind == IR_FLOAT)
    constant = LLVMConstBitCast(constant, LLVMIntTypeInContext(LLVMGetModuleContext(reader->llvm), bits));
  value->kind = IR_NUMBER;
  if (bits <= 64)
    value->words =
        arena_copy(reader->arena, &(uint64_t){LLVMConstIntGetZExtValue(constant)}, sizeof(uint64_t));
  else
    value->words = parse_wide_integer(reader->arena, strchr(constant_text(reader, constant), ' ') + 1, bits);
  value->hash = hash_bytes(value->words, (bits + 63) / 64 * sizeof(uint64_t));
}

static void read_aggregate(Reader *reader, LLVMValueRef constant, IrValue *value) {
  if (LLVMIsAConstantDataArray(constant) && LLVMIsConstantString(constant)) {
    size_t size;
    const char *bytes = LLVMGetAsString(constant, &size);
    value->kind = IR_BYTES;
    value->bytes = arena_copy(reader->arena, bytes, size);
    value->hash = hash_bytes(bytes, size);
    return;
  }
  bool is_splat = value->type->kind == IR_VECTOR && value->type->scalable;
  value->kind = IR_AGGREGATE;
  value->elements = NEW_ARRAY(reader->arena, const IrValue *, value->type->count);
  for (unsigned i = 0; i < value->type->count && !reader->problem; i++) {
    LLVMValueRef element = LLVMGetAggregateElement(constant, is_splat ? 0 : i);
    if (!element) {
      reader_reject(reader, "constant %.80s", constant_text(reader, constant));
      return;
    }
    value->elements[i] = read_constant(reader, element);
    value->hash = hash_mix(value->hash, value->elements[i]->hash);
  }
}

// The text starts like "ptr getelementptr inbounds inrange(-16, 8) (" or "i64 add nuw (".
static void read_expression_flags(const Reader *reader, LLVMValueRef constant, IrInst *inst) {
  Scanner scanner = {.next = constant_text(reader, constant)};
  while (*scanner.next && !starts_with(scanner.next, " (")) {
    Token token = scan_token(&scanner);
    if (token_is(token, "nuw")) inst->flags |= IR_NUW;
    if (token_is(token, "nsw") || token_is(token, "nusw")) inst->flags |= IR_NSW;
    if (token_is(token, "inbounds")) inst->flags |= IR_INBOUNDS | IR_NSW;
    if (!token_is(token, "inrange") || !scan_accept(&scanner, "(")) continue;
    inst->flags |= IR_INRANGE;
    inst->inrange_start = strtoll(scan_token(&scanner).start, NULL, 10);
    scan_accept(&scanner, ",");
    inst->inrange_end = strtoll(scan_token(&scanner).start, NULL, 10);
  }
}

// A scalable splat is a shuffle of a vector that has the value inserted as its first element.
static bool read_splat(Reader *reader, LLVMValueRef constant, IrValue *value) {
  if (!value->type->scalable || !strstr(constant_text(reader, constant), "> splat (") ||
      LLVMGetConstOpcode(constant) != LLVMShuffleVector)
    return false;
  LLVMValueRef insertion = LLVMGetOperand(constant, 0);
  if (!LLVMIsAConstantExpr(insertion) || LLVMGetConstOpcode(insertion) != LLVMInsertElement) return false;
  value->kind = IR_AGGREGATE;
  value->elements = NEW_ARRAY(reader->arena, const IrValue *, value->type->count);
  for (uint64_t i = 0; i < value->type->count; i++)
    value->elements[i] = read_constant(reader, LLVMGetOperand(insertion, 1));
  value->hash = value->elements[0]->hash;
  return true;
}

static void read_expression(Reader *reader, LLVMValueRef constant, IrValue *value) {
  if (read_splat(reader, constant, value)) return;
  IrInst *inst = NEW(reader->arena, IrInst);
  inst->type = value->type;
  read_operation(reader, constant, LLVMGetConstOpcode(constant), inst);
  if (reader->problem) return;
  if (inst->op == IR_GEP && read_type(reader, LLVMGetGEPSourceElementType(constant))->scalable)
    reader_reject(reader, "a constant getelementptr over a scalable vector");
  check_address_spaces(reader, constant, inst);
  read_expression_flags(reader, constant, inst);
  value->kind = IR_EXPRESSION;
  value->inst = inst;
  // Passes respell a constant GEP and infer its flags, so the hash takes its total offset alone.
  uint64_t offset = 0;
  for (uint32_t i = 0; i < inst->operand_count; i++)
    value->hash = hash_mix(value->hash, inst->operands[i]->hash);
  for (uint32_t i = 0; i < inst->step_count; i++) {
    const IrValue *index = inst->steps[i].index;
    if (index && (index->kind != IR_NUMBER || index->type->bits > 64)) {
      value->hash = hash_mix(hash_mix(value->hash, index->hash), inst->steps[i].scale);
      continue;
    }
    uint64_t sign = index ? (uint64_t)1 << (index->type->bits - 1) : 0;
    offset += inst->steps[i].scale * (index ? (index->words[0] ^ sign) - sign : 1);
  }
  value->hash = hash_mix(hash_mix(value->hash, inst->op), inst->op == IR_GEP ? offset : inst->flags);
}

static void read_alias(Reader *reader, LLVMValueRef alias, IrValue *value) {
  LLVMLinkage linkage = LLVMGetLinkage(alias);
  if (linkage != LLVMWeakAnyLinkage && linkage != LLVMLinkOnceAnyLinkage) {
    *value = *read_constant(reader, LLVMAliasGetAliasee(alias));
  } else if (LLVMIsAFunction(LLVMAliasGetAliasee(alias))) {
    value->kind = IR_ADDRESS;
    value->global = declare_weak_alias(reader, alias);
    value->hash = hash_string(value->global->name);
  } else {
    reader_reject(reader, "an alias that can be interposed");
  }
}

// Relative vtables hold the dso_local_equivalent of a function, which is as good to call as the function.
static void read_other(Reader *reader, LLVMValueRef constant, IrValue *value) {
  const char *text = constant_text(reader, constant);
  LLVMValueRef function = starts_with(text, "ptr dso_local_equivalent ") ? LLVMGetOperand(constant, 0) : NULL;
  if (function && LLVMGetUnnamedAddress(function) == LLVMGlobalUnnamedAddr)
    *value = *read_constant(reader, function);
  else
    reader_reject(reader, "constant %.80s", text);
}

static void read_contents(Reader *reader, LLVMValueRef constant, IrValue *value) {
  switch (LLVMGetValueKind(constant)) {
  case LLVMUndefValueValueKind: value->kind = IR_UNDEF; break;
  case LLVMPoisonValueValueKind: value->kind = IR_POISON; break;
  case LLVMConstantPointerNullValueKind:
  case LLVMConstantAggregateZeroValueKind: value->kind = IR_ZERO; break;
  case LLVMConstantIntValueKind:
  case LLVMConstantFPValueKind:
    (value->type->kind == IR_VECTOR ? read_aggregate : read_number)(reader, constant, value);
    break;
  case LLVMConstantStructValueKind:
    (carried_byte_bits(LLVMTypeOf(constant)) ? read_byte_constant : read_aggregate)(reader, constant, value);
    break;
  case LLVMConstantArrayValueKind:
  case LLVMConstantVectorValueKind:
  case LLVMConstantDataArrayValueKind:
  case LLVMConstantDataVectorValueKind: read_aggregate(reader, constant, value); break;
  case LLVMConstantExprValueKind: read_expression(reader, constant, value); break;
  case LLVMFunctionValueKind:
  case LLVMGlobalVariableValueKind:
    value->kind = IR_ADDRESS;
    value->global = map_get_pointer(&reader->globals, constant);
    value->hash = hash_string(value->global->name);
    break;
  case LLVMGlobalAliasValueKind: read_alias(reader, constant, value); return;
  case LLVMGlobalIFuncValueKind: reader_reject(reader, "an ifunc"); break;
  case LLVMInlineAsmValueKind: reader_reject(reader, "inline asm"); break;
  default: read_other(reader, constant, value); return;
  }
  value->hash = hash_mix(hash_mix(value->hash, value->kind), value->type->hash);
}

const IrValue *read_constant(Reader *reader, LLVMValueRef constant) {
  IrValue *value = map_get_pointer(&reader->constants, constant);
  if (value) return value;
  value = NEW(reader->arena, IrValue);
  *value = (IrValue){.kind = IR_POISON, .type = read_type(reader, LLVMTypeOf(constant))};
  if (!reader_descend(reader)) return value;
  read_contents(reader, constant, value);
  reader->depth--;
  if (!reader->problem) map_put_pointer(reader->scratch, &reader->constants, constant, value);
  return value;
}

static void check_globals(Reader *reader, const IrValue *value) {
  if (value->kind == IR_ADDRESS && value->global->unsupported)
    reader_reject(reader, "%s, in @%s", value->global->unsupported, value->global->name);
  for (uint32_t i = 0; value->kind == IR_EXPRESSION && i < value->inst->operand_count; i++)
    check_globals(reader, value->inst->operands[i]);
  for (uint64_t i = 0; value->kind == IR_AGGREGATE && i < value->type->count; i++)
    check_globals(reader, value->elements[i]);
}

const IrValue *read_operand(Reader *reader, LLVMValueRef operand) {
  const IrValue *value = map_get_pointer(&reader->locals, operand);
  if (value) return value;
  value = LLVMIsABlockAddress(operand) ? read_label_address(reader, operand) : read_constant(reader, operand);
  reader->uses_vscale |= value->type->scalable;
  if (!value->type->scalars) read_value_type(reader, LLVMTypeOf(operand));
  if (reader->function && !reader->problem) check_globals(reader, value);
  return value;
}
