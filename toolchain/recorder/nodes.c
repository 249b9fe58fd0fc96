// Metadata gets numbers that hold for the whole record, so each node is written once. Of debug info only the
// locations remain, with a bare subprogram for each function that they name.
#include "ir/text/scan.h"
#include "toolchain/recorder/state.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

// LLVM-C has no getters for these operands of a scope.
enum { PARENT_OPERAND = 1, NAME_OPERAND = 2 };

typedef struct Node {
  LLVMMetadataRef node;
  uint32_t number;
  const char *unstable_text; // if it names a global, which a pass may replace or delete
} Node;

typedef struct NodeTable {
  MAP(Node *) by_address;
  uint32_t count;
  VEC(Node *) unwritten;
} NodeTable;

static uint32_t refer_to(Recorder *recorder, LLVMMetadataRef metadata) {
  NodeTable *table = recorder->nodes;
  Node *node = MAP_ENTRY(&recorder->arena, &table->by_address, (uintptr_t)metadata);
  if (node->number) return node->number;
  *node = (Node){metadata, ++table->count, NULL};
  PUSH(&recorder->arena, &table->unwritten, node);
  return node->number;
}

static LLVMValueRef *operands_of(Recorder *recorder, LLVMMetadataRef node, unsigned *count) {
  LLVMValueRef value = LLVMMetadataAsValue(recorder->context, node);
  *count = LLVMGetMDNodeNumOperands(value);
  LLVMValueRef *operands = NEW_ARRAY(&recorder->scratch, LLVMValueRef, *count);
  LLVMGetMDNodeOperands(value, operands);
  return operands;
}

static void add_string(Text *text, const char *string, unsigned length) {
  Text name = {.arena = text->arena};
  text_add_ir_name(&name, string, length);
  text_printf(text, *name.data == '"' ? "%s" : "\"%s\"", name.data);
}

static void add_file(Text *text, LLVMMetadataRef scope) {
  LLVMMetadataRef file = LLVMDIScopeGetFile(scope);
  unsigned length = 0;
  const char *name = file ? LLVMDIFileGetFilename(file, &length) : "";
  text_add(text, "file: !DIFile(filename: ");
  add_string(text, name, length);
  name = file ? LLVMDIFileGetDirectory(file, &length) : "";
  text_add(text, ", directory: ");
  add_string(text, name, length);
  text_add(text, ")");
}

static void add_subprogram(Recorder *recorder, Text *text, LLVMMetadataRef subprogram) {
  unsigned count, length = 0;
  LLVMValueRef name = operands_of(recorder, subprogram, &count)[NAME_OPERAND];
  const char *spelling = name ? LLVMGetMDString(name, &length) : "";
  text_add(text, "distinct !DISubprogram(name: ");
  add_string(text, spelling, length);
  text_add(text, ", ");
  add_file(text, subprogram);
  text_printf(text,
              ", line: %u, type: !DISubroutineType(types: null), spFlags: DISPFlagDefinition, unit: !%d)",
              LLVMDISubprogramGetLine(subprogram), RECORD_COMPILE_UNIT);
}

static void add_location(Recorder *recorder, Text *text, LLVMMetadataRef location) {
  LLVMMetadataRef scope = LLVMDILocationGetScope(location), subprogram = scope;
  for (unsigned count; LLVMGetMetadataKind(subprogram) != LLVMDISubprogramMetadataKind;)
    subprogram = LLVMValueAsMetadata(operands_of(recorder, subprogram, &count)[PARENT_OPERAND]);
  text_printf(text, "!DILocation(line: %u, column: %u, scope: ", LLVMDILocationGetLine(location),
              LLVMDILocationGetColumn(location));
  if (LLVMDIScopeGetFile(scope) == LLVMDIScopeGetFile(subprogram)) {
    text_printf(text, "!%u", refer_to(recorder, subprogram));
  } else {
    text_printf(text, "!DILexicalBlockFile(scope: !%u, discriminator: 0, ", refer_to(recorder, subprogram));
    add_file(text, scope);
    text_add(text, ")");
  }
  LLVMMetadataRef call = LLVMDILocationGetInlinedAt(location);
  if (call) text_printf(text, ", inlinedAt: !%u", refer_to(recorder, call));
  text_add(text, ")");
}

// Returns false for debug info, which is left out.
static bool add_operand(Recorder *recorder, Text *text, LLVMValueRef operand, bool *names_global) {
  unsigned length;
  const char *string = operand ? LLVMGetMDString(operand, &length) : NULL;
  if (!operand) {
    text_add(text, "null");
  } else if (string) {
    text_add(text, "!");
    add_string(text, string, length);
  } else if (LLVMIsAGlobalValue(operand)) {
    const char *name = watch(recorder, operand)->name;
    text_printf(text, "ptr addrspace(%u) @", LLVMGetPointerAddressSpace(LLVMTypeOf(operand)));
    text_add_ir_name(text, name, strlen(name));
    *names_global = true;
  } else if (LLVMIsAConstant(operand)) {
    char *printed = LLVMPrintValueToString(operand);
    text_add(text, printed);
    LLVMDisposeMessage(printed);
  } else if (LLVMGetMetadataKind(LLVMValueAsMetadata(operand)) == LLVMMDTupleMetadataKind) {
    text_printf(text, "!%u", refer_to(recorder, LLVMValueAsMetadata(operand)));
  } else if (LLVMGetMetadataKind(LLVMValueAsMetadata(operand)) == LLVMConstantAsMetadataMetadataKind) {
    text_add(text, "!{"); // this is how LLVM-C presents a node of one constant
    add_operand(recorder, text, LLVMGetOperand(operand, 0), names_global);
    text_add(text, "}");
  } else {
    return false;
  }
  return true;
}

static const char *node_text(Recorder *recorder, LLVMMetadataRef node, bool *names_global) {
  Text text = {.arena = &recorder->scratch};
  if (LLVMGetMetadataKind(node) == LLVMDILocationMetadataKind) {
    add_location(recorder, &text, node);
  } else if (LLVMGetMetadataKind(node) == LLVMDISubprogramMetadataKind) {
    add_subprogram(recorder, &text, node);
  } else {
    unsigned count;
    LLVMValueRef *operands = operands_of(recorder, node, &count);
    text_add(&text, bridge_is_distinct(node) ? "distinct !{" : "!{");
    for (unsigned i = 0, written = 0; i < count; i++) {
      Text operand = {.arena = &recorder->scratch};
      if (add_operand(recorder, &operand, operands[i], names_global))
        text_printf(&text, "%s%s", written++ ? ", " : "", operand.data);
    }
    text_add(&text, "}");
  }
  return text.data;
}

static void start_table(Recorder *recorder) {
  recorder->nodes = NEW(&recorder->arena, NodeTable);
  record_entry(recorder, ENTRY_PART,
               arena_printf(&recorder->scratch,
                            "!%d = distinct !DICompileUnit(language: DW_LANG_C_plus_plus, file: "
                            "!DIFile(filename: \"slice\", directory: \"\"), emissionKind: LineTablesOnly)\n",
                            RECORD_COMPILE_UNIT));
}

uint32_t node_number(Recorder *recorder, LLVMMetadataRef metadata) {
  if (!recorder->nodes) start_table(recorder);
  NodeTable *table = recorder->nodes;
  Node *root = MAP_ENTRY(&recorder->arena, &table->by_address, (uintptr_t)metadata);
  bool names_global;
  if (root->unstable_text && !string_equal(root->unstable_text, node_text(recorder, metadata, &names_global)))
    root->number = 0;
  if (!root->number) refer_to(recorder, metadata);
  while (table->unwritten.count) {
    Node *node = table->unwritten.items[--table->unwritten.count];
    names_global = false;
    const char *text = node_text(recorder, node->node, &names_global);
    if (names_global) node->unstable_text = arena_strdup(&recorder->arena, text);
    record_entry(recorder, ENTRY_PART, arena_printf(&recorder->scratch, "!%u = %s\n", node->number, text));
  }
  if (root->unstable_text) recorder->printing->has_unstable_metadata = true;
  return root->number;
}
