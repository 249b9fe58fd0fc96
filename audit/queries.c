#include "audit/queries.h"

#include "ir/demangle.h"
#include "support/file.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

Values instructions_of(Arena *arena, LLVMValueRef function) {
  Values all = {0};
  for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
       block = LLVMGetNextBasicBlock(block))
    for (LLVMValueRef next = LLVMGetFirstInstruction(block); next; next = LLVMGetNextInstruction(next))
      PUSH(arena, &all, next);
  return all;
}

LLVMValueRef function_of(LLVMValueRef instruction) {
  return LLVMGetBasicBlockParent(LLVMGetInstructionParent(instruction));
}

LLVMModuleRef module_of(LLVMValueRef instruction) {
  return LLVMGetGlobalParent(function_of(instruction));
}

unsigned parameter_index(LLVMValueRef parameter) {
  unsigned index = 0;
  while ((parameter = LLVMGetPreviousParam(parameter))) index++;
  return index;
}

const char *name_of(LLVMValueRef value) {
  size_t length = 0;
  const char *name = LLVMGetValueName2(value, &length);
  return length ? name : "";
}

LLVMOpcode opcode_of(LLVMValueRef value) {
  return LLVMIsAConstantExpr(value) ? LLVMGetConstOpcode(value) : LLVMGetInstructionOpcode(value);
}

bool is_pointer(LLVMValueRef value) {
  return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMPointerTypeKind;
}

bool is_call(LLVMValueRef value) {
  return LLVMIsACallInst(value) || LLVMIsAInvokeInst(value);
}

LLVMValueRef direct_callee(LLVMValueRef value) {
  if (!is_call(value)) return NULL;
  LLVMValueRef callee = LLVMGetCalledValue(value);
  while (LLVMIsAGlobalAlias(callee)) callee = LLVMAliasGetAliasee(callee);
  return LLVMIsAFunction(callee);
}

const char *callee_name(LLVMValueRef value) {
  LLVMValueRef callee = direct_callee(value);
  return callee ? name_of(callee) : "";
}

// A constructor has no address of its own, and one of these codes in its symbol (Itanium ABI 5.1.4.3).
bool is_constructor_call(LLVMValueRef value) {
  const char *name = callee_name(value);
  if (!*name || LLVMGetUnnamedAddress(direct_callee(value)) != LLVMGlobalUnnamedAddr) return false;
  return strstr(name, "C1") || strstr(name, "C2") || strstr(name, "CI");
}

bool is_launder(LLVMValueRef value) {
  return starts_with(callee_name(value), "llvm.launder.invariant.group");
}

bool is_strip(LLVMValueRef value) {
  return starts_with(callee_name(value), "llvm.strip.invariant.group");
}

void replace_by_first_argument(LLVMValueRef call) {
  LLVMValueRef argument = LLVMGetOperand(call, 0);
  // Unreachable code may feed a call its own result.
  LLVMReplaceAllUsesWith(call, argument == call ? LLVMGetPoison(LLVMTypeOf(call)) : argument);
  LLVMInstructionEraseFromParent(call);
}

unsigned attribute_kind(const char *name) {
  return LLVMGetEnumAttributeKindForName(name, strlen(name));
}

bool call_has_attribute(LLVMValueRef call, LLVMAttributeIndex index, const char *name) {
  LLVMValueRef callee = direct_callee(call);
  unsigned kind = attribute_kind(name);
  return LLVMGetCallSiteEnumAttribute(call, index, kind) ||
         (callee && LLVMGetEnumAttributeAtIndex(callee, index, kind));
}

static unsigned metadata_kind(LLVMValueRef instruction, const char *kind) {
  return LLVMGetMDKindIDInContext(LLVMGetTypeContext(LLVMTypeOf(instruction)), kind, (unsigned)strlen(kind));
}

LLVMValueRef metadata_of(LLVMValueRef instruction, const char *kind) {
  return LLVMHasMetadata(instruction) ? LLVMGetMetadata(instruction, metadata_kind(instruction, kind)) : NULL;
}

void remove_metadata(LLVMValueRef instruction, const char *kind) {
  LLVMSetMetadata(instruction, metadata_kind(instruction, kind), NULL);
}

LLVMValueRef metadata_operand(LLVMValueRef node, unsigned index) {
  return node && LLVMIsAMDNode(node) && index < LLVMGetMDNodeNumOperands(node) ? LLVMGetOperand(node, index)
                                                                               : NULL;
}

const char *metadata_string(Arena *arena, LLVMValueRef node) {
  unsigned length = 0;
  const char *string = node ? LLVMGetMDString(node, &length) : NULL;
  return string ? arena_strndup(arena, string, length) : "";
}

Values named_metadata(Arena *arena, LLVMModuleRef module, const char *name) {
  size_t count = LLVMGetNamedMetadataNumOperands(module, name);
  Values nodes = {NEW_ARRAY(arena, LLVMValueRef, count), count, count};
  LLVMGetNamedMetadataOperands(module, name, nodes.items);
  return nodes;
}

const char *tbaa_type_name(Arena *arena, LLVMValueRef access) {
  return metadata_string(arena, metadata_operand(metadata_operand(metadata_of(access, "tbaa"), 1), 0));
}

bool is_tagged(LLVMValueRef value) {
  return (LLVMIsALoadInst(value) || LLVMIsAStoreInst(value)) && metadata_of(value, "invariant.group");
}

LLVMValueRef access_address(LLVMValueRef load_or_store) {
  return LLVMGetOperand(load_or_store, LLVMIsAStoreInst(load_or_store) ? 1 : 0);
}

LLVMValueRef vtable_global(LLVMValueRef value) {
  while (LLVMIsAConstantExpr(value)) value = LLVMGetOperand(value, 0);
  if (!LLVMIsAGlobalValue(value)) return NULL;
  return starts_with(name_of(value), "_ZTV") || starts_with(name_of(value), "_ZTC") ? value : NULL;
}

const char *vtable_class_name(Arena *arena, LLVMValueRef vtable) {
  static const char PREFIX[] = "vtable for ";
  const char *name = ir_demangle(arena, name_of(vtable));
  return starts_with(name, PREFIX) ? name + strlen(PREFIX) : name;
}

// clang splits even a path that it was given in full, at the folder that it shares with the current one.
static const char *path_from(Arena *arena, const char *here, const char *folder, const char *file) {
  return file[0] == '/' || folder[0] != '/' || string_equal(here, folder) ? file
                                                                          : path_join(arena, folder, file);
}

static SourcePlace place_of(Arena *arena, const char *here, LLVMValueRef value) {
  unsigned file_length = 0, folder_length = 0;
  const char *file = LLVMGetDebugLocFilename(value, &file_length);
  const char *folder = LLVMGetDebugLocDirectory(value, &folder_length);
  uint32_t line = LLVMGetDebugLocLine(value);
  if (!file_length || !line) return (SourcePlace){0};
  return (SourcePlace){.file = path_from(arena, here,
                                         folder_length ? arena_strndup(arena, folder, folder_length) : "",
                                         arena_strndup(arena, file, file_length)),
                       .line = line,
                       .column = LLVMGetDebugLocColumn(value)};
}

static SourcePlace place_from(Arena *arena, const char *here, LLVMValueRef instruction) {
  SourcePlace place = place_of(arena, here, instruction);
  return place.file ? place : place_of(arena, here, function_of(instruction));
}

SourcePlace source_place(Arena *arena, LLVMValueRef instruction) {
  char here[PATH_MAX];
  return place_from(arena, getcwd(here, sizeof here) ? here : "", instruction);
}

SourcePlace full_source_place(Arena *arena, LLVMValueRef instruction) {
  return place_from(arena, "", instruction);
}
