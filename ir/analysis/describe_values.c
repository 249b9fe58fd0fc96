// Types, constants, attributes and metadata.
#include "ir/analysis/describer.h"
#include "ir/load/load.h"
#include "ir/text/unknown_syntax.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

typedef enum Tag { TAG_END, TAG_NULL, TAG_SEEN, TAG_GLOBAL, TAG_VALUE, TAG_STRING, TAG_NODE, TAG_PART } Tag;

void write_number(Describer *describer, uint64_t number) {
  for (; number >= 0x80; number >>= 7)
    PUSH(&describer->symbol_arena, &describer->draft.bytes, (uint8_t)(number | 0x80));
  PUSH(&describer->symbol_arena, &describer->draft.bytes, (uint8_t)number);
}

static void write_bytes(Describer *describer, const char *bytes, size_t size) {
  write_number(describer, size);
  for (size_t i = 0; i < size; i++)
    PUSH(&describer->symbol_arena, &describer->draft.bytes, (uint8_t)bytes[i]);
}

void write_string(Describer *describer, const char *text) {
  write_bytes(describer, text, text ? strlen(text) : 0);
}

// Writes the text up to `end`, if that occurs, and frees it.
static void write_message(Describer *describer, char *message, const char *end) {
  const char *found = end ? strstr(message, end) : NULL;
  write_bytes(describer, message, found ? (size_t)(found - message) : strlen(message));
  LLVMDisposeMessage(message);
}

Fingerprint finish_draft(Describer *describer) {
  const Draft *draft = &describer->draft;
  Fingerprint print = {
      .is_partial = draft->is_partial, .size = draft->bytes.count, .part_count = draft->parts.count};
  if (print.size) {
    print.bytes = arena_copy(describer->arena, draft->bytes.items, print.size);
    print.hash = hash_bytes(print.bytes, print.size);
  }
  if (print.part_count)
    print.parts = arena_copy(describer->arena, draft->parts.items, print.part_count * sizeof *print.parts);
  for (size_t i = 0; i < print.part_count; i++) {
    print.hash = hash_mix(print.hash, print.parts[i]->hash);
    if (print.parts[i]->depth >= print.depth) print.depth = print.parts[i]->depth + 1;
  }
  print.is_partial |= print.depth > IR_MAX_NESTING;
  describer->draft = (Draft){0};
  return print;
}

void forget_symbol(Describer *describer) {
  describer->values = describer->nodes = (Map){0};
  arena_reset(&describer->symbol_arena);
}

// If this returns true, decrement `depth` later.
static bool descend(Describer *describer) {
  bool has_room = describer->depth < IR_MAX_NESTING;
  describer->draft.is_partial |= !has_room;
  describer->depth += has_room;
  return has_room;
}

// Refers to the module's one description of `object`, which `write` gives at the first mention.
static void write_part(Describer *describer, void *object, void (*write)(Describer *, void *)) {
  Fingerprint *part = map_get_pointer(&describer->parts, object);
  if (!part) {
    if (!descend(describer)) return;
    Draft outer = describer->draft;
    describer->draft = (Draft){.names_globals = true};
    part = NEW(describer->arena, Fingerprint);
    map_put_pointer(&describer->module_arena, &describer->parts, object, part);
    write(describer, object);
    *part = finish_draft(describer);
    describer->draft = outer;
    describer->depth--;
  }
  describer->draft.is_partial |= !part->size; // it is still being written, so it is part of a cycle
  write_number(describer, TAG_PART);
  PUSH(&describer->symbol_arena, &describer->draft.parts, part);
}

static void write_type_members(Describer *describer, void *object) {
  LLVMTypeRef type = object;
  switch (LLVMGetTypeKind(type)) {
  case LLVMStructTypeKind:
    write_number(describer, LLVMIsOpaqueStruct(type) ? 2 : (bool)LLVMIsPackedStruct(type));
    break;
  case LLVMArrayTypeKind: write_number(describer, LLVMGetArrayLength2(type)); break;
  case LLVMFunctionTypeKind: write_number(describer, (bool)LLVMIsFunctionVarArg(type)); break;
  default: write_message(describer, LLVMPrintTypeToString(type), NULL);
  }
  unsigned count = LLVMGetNumContainedTypes(type);
  LLVMTypeRef *members = NEW_ARRAY(&describer->symbol_arena, LLVMTypeRef, count);
  LLVMGetSubtypes(type, members);
  for (unsigned i = 0; i < count; i++) write_type(describer, members[i]);
}

void write_type(Describer *describer, LLVMTypeRef type) {
  LLVMTypeKind kind = LLVMGetTypeKind(type);
  write_number(describer, kind);
  if (kind == LLVMIntegerTypeKind)
    write_number(describer, LLVMGetIntTypeWidth(type));
  else if (kind == LLVMPointerTypeKind)
    write_number(describer, LLVMGetPointerAddressSpace(type));
  else if (kind != LLVMVoidTypeKind)
    write_part(describer, type, write_type_members);
}

void write_operands(Describer *describer, LLVMValueRef user, unsigned count) {
  write_number(describer, count);
  for (unsigned i = 0; i < count; i++) write_value(describer, LLVMGetOperand(user, i));
}

// Writes a reference if the object has a number already; else gives it the next one.
static bool refers_back(Describer *describer, Map *numbers, const void *object) {
  uint64_t number = map_get(numbers, (uintptr_t)object);
  if (number) {
    write_number(describer, TAG_SEEN);
    write_number(describer, number);
  } else {
    map_put(&describer->symbol_arena, numbers, (uintptr_t)object, numbers->count + 1);
  }
  return number != 0;
}

static void write_global(Describer *describer, ModuleSymbol *used) {
  write_number(describer, TAG_GLOBAL);
  if (describer->draft.names_globals) write_string(describer, used->name);
  ModuleSymbol *user = describer->symbol;
  if (!user) return;
  PUSH(describer->arena, &user->uses, used);
  PUSH(describer->arena, &used->users, user);
  user->uses_groups |= starts_with(used->name, "llvm.") && strstr(used->name, ".invariant.group");
}

static void write_block_address(Describer *describer, LLVMValueRef address) {
  write_value(describer, LLVMGetBlockAddressFunction(address));
  uint64_t position = 0;
  for (LLVMBasicBlockRef block = LLVMGetBlockAddressBasicBlock(address); block;
       block = LLVMGetPreviousBasicBlock(block))
    position++;
  write_number(describer, position);
}

// The text before the operands has the flags. A shuffle's mask is no operand.
static void write_expression(Describer *describer, LLVMValueRef value) {
  LLVMOpcode opcode = LLVMGetConstOpcode(value);
  write_message(describer, LLVMPrintValueToString(value), opcode == LLVMShuffleVector ? NULL : " (");
  if (opcode == LLVMGetElementPtr) write_type(describer, LLVMGetGEPSourceElementType(value));
  write_operands(describer, value, (unsigned)LLVMGetNumOperands(value));
}

static void write_contents(Describer *describer, LLVMValueRef value, LLVMValueKind kind) {
  size_t size;
  switch (kind) {
  case LLVMUndefValueValueKind:
  case LLVMPoisonValueValueKind:
  case LLVMConstantPointerNullValueKind:
  case LLVMConstantAggregateZeroValueKind: return;
  case LLVMMetadataAsValueValueKind: write_node(describer, value); return;
  case LLVMBlockAddressValueKind: write_block_address(describer, value); return;
  case LLVMConstantExprValueKind: write_expression(describer, value); return;
  case LLVMConstantArrayValueKind:
  case LLVMConstantStructValueKind:
  case LLVMConstantVectorValueKind:
    write_operands(describer, value, (unsigned)LLVMGetNumOperands(value));
    return;
  case LLVMConstantDataArrayValueKind:
    if (!LLVMIsConstantString(value)) break;
    const char *bytes = LLVMGetAsString(value, &size);
    write_bytes(describer, bytes, size);
    return;
  case LLVMConstantIntValueKind:
    if (LLVMGetTypeKind(LLVMTypeOf(value)) != LLVMIntegerTypeKind ||
        LLVMGetIntTypeWidth(LLVMTypeOf(value)) > 64)
      break;
    write_number(describer, LLVMConstIntGetZExtValue(value));
    return;
  default: break;
  }
  // What has operands here wraps a global, as dso_local_equivalent does.
  unsigned count = LLVMIsAUser(value) ? (unsigned)LLVMGetNumOperands(value) : 0;
  write_message(describer, LLVMPrintValueToString(value), count ? "@" : NULL);
  write_operands(describer, value, count);
}

void write_value(Describer *describer, LLVMValueRef value) {
  if (!describer->draft.names_globals && refers_back(describer, &describer->values, value)) return;
  ModuleSymbol *symbol = map_get_pointer(&describer->symbols, value);
  if (symbol) {
    write_global(describer, symbol);
    return;
  }
  if (!descend(describer)) return;
  LLVMValueKind kind = LLVMGetValueKind(value);
  write_number(describer, TAG_VALUE);
  write_number(describer, kind);
  write_type(describer, LLVMTypeOf(value));
  write_contents(describer, value, kind);
  describer->depth--;
}

// Writes a node's operand, unless it is a node too.
static bool write_leaf(Describer *describer, LLVMValueRef operand) {
  unsigned length;
  const char *string = operand ? LLVMGetMDString(operand, &length) : NULL;
  if (!operand) {
    write_number(describer, TAG_NULL);
  } else if (string) {
    write_number(describer, TAG_STRING);
    write_bytes(describer, string, length);
  } else if (LLVMGetValueKind(operand) != LLVMMetadataAsValueValueKind) {
    write_value(describer, operand);
  } else {
    return false;
  }
  return true;
}

static bool is_debug_info(LLVMValueRef node) {
  return LLVMGetMetadataKind(LLVMValueAsMetadata(node)) != LLVMMDTupleMetadataKind;
}

// Two scopes can look alike and yet differ, so nodes are numbered.
void write_node(Describer *describer, LLVMValueRef node) {
  if (write_leaf(describer, node) || refers_back(describer, &describer->nodes, node) || !descend(describer))
    return;
  write_number(describer, TAG_NODE);
  LlvmValues operands = llvm_node_operands(&describer->symbol_arena, node);
  for (size_t i = 0; i < operands.count; i++)
    if (!write_leaf(describer, operands.items[i]) && !is_debug_info(operands.items[i]))
      write_node(describer, operands.items[i]);
  write_number(describer, TAG_END);
  describer->depth--;
}

// TBAA's graph is large, so all functions share its description. Only a node that holds itself has an
// identity beyond its contents.
static void write_tbaa_node(Describer *describer, void *node) {
  write_number(describer, TAG_NODE);
  LlvmValues operands = llvm_node_operands(&describer->symbol_arena, node);
  for (size_t i = 0; i < operands.count; i++) {
    if (operands.items[i] == node) {
      write_number(describer, TAG_SEEN);
      write_number(describer, describer->tbaa_count++);
    } else if (!write_leaf(describer, operands.items[i])) {
      write_part(describer, operands.items[i], write_tbaa_node);
    }
  }
}

static void write_attribute(Describer *describer, void *attribute) {
  const char *text = spell_attribute(&describer->speller, attribute);
  bool has_type = LLVMIsTypeAttribute(attribute);
  write_bytes(describer, text, has_type ? strcspn(text, "(") : strlen(text));
  if (has_type) write_type(describer, LLVMGetTypeAttributeValue(attribute));
}

void write_attributes(Describer *describer, LLVMValueRef holder, unsigned param_count) {
  write_number(describer, param_count);
  // The function's index is -1, the result's 0.
  for (unsigned index = (unsigned)LLVMAttributeFunctionIndex; index != param_count + 1; index++) {
    llvm_attributes(&describer->module_arena, holder, index, &describer->attributes);
    for (size_t i = 0; i < describer->attributes.count; i++)
      write_part(describer, describer->attributes.items[i], write_attribute);
    write_number(describer, TAG_END);
  }
}

// The order of the kinds that LLVM does not predefine differs between modules. The sort is stable.
static void sort_by_kind(Attachments *attachments) {
  Attachment *items = attachments->items;
  for (size_t i = 1; i < attachments->count; i++) {
    Attachment next = items[i];
    size_t hole = i;
    for (; hole && strcmp(items[hole - 1].kind, next.kind) > 0; hole--) items[hole] = items[hole - 1];
    items[hole] = next;
  }
}

void write_attachments(Describer *describer, LLVMValueRef holder, const char *ignored) {
  llvm_attachments(&describer->speller, holder, &describer->attachments);
  sort_by_kind(&describer->attachments);
  for (size_t i = 0; i < describer->attachments.count; i++) {
    const Attachment *attachment = &describer->attachments.items[i];
    if (word_list_has(ignored, attachment->kind, strlen(attachment->kind))) continue;
    describer->symbol->uses_groups |= string_equal(attachment->kind, "invariant.group");
    describer->draft.is_partial |= string_equal(attachment->kind, UNREAD_KIND); // a stand-in
    write_string(describer, attachment->kind);
    if (starts_with(attachment->kind, "tbaa"))
      write_part(describer, attachment->node, write_tbaa_node);
    else
      write_node(describer, attachment->node);
  }
  write_number(describer, TAG_END);
}
