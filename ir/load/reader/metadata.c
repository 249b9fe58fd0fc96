// Metadata: tags, facts about loaded values, type-based aliasing and alias scopes.
#include "ir/load/reader/reader.h"

#include <string.h>

// Profiles, annotations, and notes for the back end or the linker. Debug info never gets here.
// Of a loop's properties, all but mustprogress are hints: parallel_accesses needs !llvm.access.group, which
// is rejected.
static const char HINTS[] =
    "llvm.loop prof nontemporal unpredictable irr_loop annotation nosanitize srcloc memprof callsite "
    "pcsections make.implicit alloc_token callee_type func_sanitize type kcfi_type "
    "vcall_visibility section_prefix associated exclude callback implicit.ref "
    "clang.arc.no_objc_arc_exceptions inline_history guid PGOFuncName PGOName "
    "thinlto_src_module thinlto_src_file heapallocsite coro.outside.frame";

static bool is_hint(const char *kind) {
  return word_list_has(HINTS, kind, strlen(kind));
}

static uint64_t read_integer(Reader *reader, LLVMValueRef value) {
  if (value && LLVMIsAConstantInt(value) && LLVMGetIntTypeWidth(LLVMTypeOf(value)) <= 64)
    return LLVMConstIntGetZExtValue(value);
  reader_reject(reader, "metadata without the number that it should have");
  return 0;
}

// !{!"name", !field, i64 offset, ...}; an old scalar type may lack the offset.
static const IrTbaaType *read_tbaa_type(Reader *reader, LLVMValueRef node) {
  IrTbaaType *type = node ? map_get_pointer(&reader->tbaa_types, node) : NULL;
  if (type) return type;
  type = NEW(reader->arena, IrTbaaType);
  LlvmValues operands = llvm_node_operands(reader->scratch, node);
  type->name = operands.count ? llvm_node_string(reader->arena, operands.items[0]) : NULL;
  if (!type->name) reader_reject(reader, "!tbaa in the new format or with an unnamed type");
  if (!type->name || !reader_descend(reader)) return type;
  type->field_count = (uint32_t)(operands.count / 2);
  type->fields = NEW_ARRAY(reader->arena, const IrTbaaType *, type->field_count);
  uint64_t *offsets = NEW_ARRAY(reader->arena, uint64_t, type->field_count);
  type->offsets = offsets;
  type->hash = hash_string(type->name);
  for (size_t i = 0; i < type->field_count; i++) {
    type->fields[i] = read_tbaa_type(reader, operands.items[2 * i + 1]);
    if (2 * i + 2 < operands.count) offsets[i] = read_integer(reader, operands.items[2 * i + 2]);
    type->hash = hash_mix(hash_mix(type->hash, type->fields[i]->hash), offsets[i]);
  }
  reader->depth--;
  if (!reader->problem) map_put_pointer(reader->scratch, &reader->tbaa_types, node, type);
  return type;
}

// !{!base, !access, i64 offset[, i64 immutable]}
static const IrTbaaTag *read_tbaa_tag(Reader *reader, LLVMValueRef node) {
  IrTbaaTag *tag = node ? map_get_pointer(&reader->tbaa_tags, node) : NULL;
  if (tag) return tag;
  LlvmValues operands = llvm_node_operands(reader->scratch, node);
  if (operands.count < 3) {
    reader_reject(reader, "a !tbaa tag without an access path");
    return NULL;
  }
  tag = NEW(reader->arena, IrTbaaTag);
  tag->base = read_tbaa_type(reader, operands.items[0]);
  tag->access = read_tbaa_type(reader, operands.items[1]);
  tag->offset = read_integer(reader, operands.items[2]);
  tag->immutable = operands.count > 3 && read_integer(reader, operands.items[3]);
  const uint64_t parts[] = {tag->base->hash, tag->access->hash, tag->offset, tag->immutable};
  tag->hash = hash_bytes(parts, sizeof parts);
  if (!reader->problem) map_put_pointer(reader->scratch, &reader->tbaa_tags, node, tag);
  return tag;
}

// A field without a tag promises nothing, and is left out.
static void read_tbaa_fields(Reader *reader, LLVMValueRef node, IrInst *inst) {
  LlvmValues operands = llvm_node_operands(reader->scratch, node);
  IrTbaaField *fields = NEW_ARRAY(reader->arena, IrTbaaField, operands.count / 3);
  for (size_t i = 0; i + 2 < operands.count; i += 3)
    if (operands.items[i + 2])
      fields[inst->tbaa_field_count++] =
          (IrTbaaField){read_integer(reader, operands.items[i]), read_integer(reader, operands.items[i + 1]),
                        read_tbaa_tag(reader, operands.items[i + 2])};
  inst->tbaa_fields = fields;
}

static uint32_t scope_number(Reader *reader, LLVMValueRef node) {
  if (!map_get(&reader->scope_numbers, (uintptr_t)node))
    map_put(reader->scratch, &reader->scope_numbers, (uintptr_t)node, reader->scope_numbers.count + 1);
  return (uint32_t)map_get(&reader->scope_numbers, (uintptr_t)node);
}

IrScopes read_scopes(Reader *reader, LLVMValueRef list) {
  IrScopes *scopes = map_get_pointer(&reader->scope_lists, list);
  if (scopes) return *scopes;
  LlvmValues nodes = llvm_node_operands(reader->scratch, list);
  IrScope *items = NEW_ARRAY(reader->arena, IrScope, nodes.count);
  for (size_t i = 0; i < nodes.count; i++) {
    LlvmValues scope = llvm_node_operands(reader->scratch, nodes.items[i]);
    if (scope.count < 2 || !scope.items[1]) {
      reader_reject(reader, "an alias scope without a domain");
      return (IrScopes){0};
    }
    items[i].id = scope_number(reader, nodes.items[i]);
    items[i].domain = scope_number(reader, scope.items[1]);
    if (is_disjoint_domain(reader, scope.items[1]))
      map_put(reader->scratch, &reader->disjoint_domains, items[i].domain, true);
  }
  scopes = arena_copy(reader->scratch, &(IrScopes){(uint32_t)nodes.count, items}, sizeof *scopes);
  map_put_pointer(reader->scratch, &reader->scope_lists, list, scopes);
  return *scopes;
}

static void read_ranges(Reader *reader, LLVMValueRef node, IrValueAttributes *result) {
  if (result->range_count) reader_reject(reader, "!range together with a range attribute");
  LlvmValues ends = llvm_node_operands(reader->scratch, node);
  IrRange *ranges = NEW_ARRAY(reader->arena, IrRange, ends.count / 2);
  for (size_t i = 0; i < ends.count / 2; i++)
    ranges[i] = (IrRange){read_constant(reader, ends.items[2 * i])->words,
                          read_constant(reader, ends.items[2 * i + 1])->words};
  result->range_count = (uint32_t)(ends.count / 2);
  result->ranges = ranges;
}

static uint64_t read_only_integer(Reader *reader, LLVMValueRef node) {
  LlvmValues operands = llvm_node_operands(reader->scratch, node);
  return read_integer(reader, operands.count ? operands.items[0] : NULL);
}

static bool read_result_fact(Reader *reader, const Attachment *fact, IrValueAttributes *result) {
  const IrAttributeRow *row = ir_attribute_find(IR_ON_LOAD, fact->kind, strlen(fact->kind));
  if (!row) return false;
  switch (row->id) {
  case IR_ATTR_RANGE: read_ranges(reader, fact->node, result); break;
  case IR_ATTR_ALIGN: result->align = read_only_integer(reader, fact->node); break;
  case IR_ATTR_DEREFERENCEABLE: result->dereferenceable = read_only_integer(reader, fact->node); break;
  case IR_ATTR_DEREFERENCEABLE_OR_NULL:
    result->dereferenceable_or_null = read_only_integer(reader, fact->node);
    break;
  default: result->flags |= row->flags;
  }
  return true;
}

// A function that has been deleted leaves a hole.
static void read_callees(Reader *reader, LLVMValueRef node, IrInst *inst) {
  LlvmValues functions = llvm_node_operands(reader->scratch, node);
  inst->possible_callees = NEW_ARRAY(reader->arena, const IrValue *, functions.count);
  for (size_t i = 0; i < functions.count; i++)
    if (functions.items[i] && LLVMIsAFunction(functions.items[i]))
      inst->possible_callees[inst->possible_callee_count++] = read_operand(reader, functions.items[i]);
  if (!inst->possible_callee_count) reader_reject(reader, "!callees without a function");
}

static bool promises_progress(Reader *reader, LLVMValueRef loop) {
  LlvmValues properties = llvm_node_operands(reader->scratch, loop);
  for (size_t i = 1; i < properties.count; i++) {
    if (!properties.items[i] || !LLVMIsAMDNode(properties.items[i])) continue;
    LlvmValues parts = llvm_node_operands(reader->scratch, properties.items[i]);
    unsigned length = 0;
    const char *name = parts.count && parts.items[0] ? LLVMGetMDString(parts.items[0], &length) : NULL;
    if (name && word_list_has("llvm.loop.mustprogress", name, length)) return true;
  }
  return false;
}

static bool read_attachment(Reader *reader, const Attachment *attachment, IrInst *inst) {
  const char *kind = attachment->kind;
  if (read_carried_attachment(reader, attachment, inst)) return true;
  if (string_equal(kind, "tbaa"))
    inst->tbaa = read_tbaa_tag(reader, attachment->node);
  else if (string_equal(kind, "invariant.group") && (inst->op == IR_LOAD || inst->op == IR_STORE))
    inst->flags |= IR_TAGGED;
  else if (string_equal(kind, "invariant.load") && (inst->op == IR_LOAD || inst->op == IR_LOAD_RELATIVE))
    inst->flags |= IR_INVARIANT_LOAD;
  else if (string_equal(kind, "tbaa.struct"))
    read_tbaa_fields(reader, attachment->node, inst);
  else if (string_equal(kind, "alias.scope") && inst->op != IR_SCOPE_DECL)
    inst->alias_scopes = read_scopes(reader, attachment->node);
  else if (string_equal(kind, "noalias"))
    inst->noalias_scopes = read_scopes(reader, attachment->node);
  else if (string_equal(kind, "callees") && inst->callee)
    read_callees(reader, attachment->node, inst);
  else if (string_equal(kind, "llvm.loop"))
    inst->flags |= promises_progress(reader, attachment->node) ? IR_LOOP_MUST_PROGRESS : 0;
  else if (string_equal(kind, "fpmath"))
    inst->flags |= IR_AFN;
  else if (inst->attributes &&
           read_result_fact(reader, attachment, (IrValueAttributes *)&inst->attributes->result))
    return true;
  else // a scope's declaration accesses nothing, so the scopes that the inliner puts it in say nothing
    return is_hint(kind) || (inst->op == IR_SCOPE_DECL && string_equal(kind, "alias.scope"));
  return true;
}

void read_instruction_metadata(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  static const IrAttributes no_facts;
  llvm_attachments(&reader->speller, llvm, &reader->attachments);
  if (inst->op == IR_LOAD)
    inst->attributes = reader->attachments.count ? NEW(reader->arena, IrAttributes) : &no_facts;
  for (size_t i = 0; i < reader->attachments.count; i++)
    if (!read_attachment(reader, &reader->attachments.items[i], inst))
      reader_reject(reader, "metadata !%s on %s", reader->attachments.items[i].kind,
                    ir_opcode_name(inst->op));
}

void check_global_metadata(Reader *reader, LLVMValueRef global) {
  llvm_attachments(&reader->speller, global, &reader->attachments);
  for (size_t i = 0; i < reader->attachments.count; i++) {
    const Attachment *attachment = &reader->attachments.items[i];
    if (string_equal(attachment->kind, "vcall_visibility") && read_only_integer(reader, attachment->node))
      reader->module->has_restricted_vtables = true;
    if (!is_hint(attachment->kind) && !read_carried_attachment(reader, attachment, NULL))
      reader_reject(reader, "metadata !%s", attachment->kind);
  }
}
