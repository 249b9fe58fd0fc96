// LLVM numbers a whole module each time it prints one function, so we print a copy in a module of its own.
// The copy is ours to change, which the pipeline never sees. Its values and blocks get names that they keep
// for life, and each of its metadata nodes becomes a placeholder, !{null, i32 NUMBER}. In the printed text,
// the numbers that LLVM chose then give way to those of the record.
#include "ir/load/walk.h"
#include "ir/text/scan.h"
#include "toolchain/recorder/state.h"

#include <ctype.h>
#include <inttypes.h>
#include <llvm-c/DebugInfo.h>
#include <stdlib.h>
#include <string.h>

// !dbg takes no placeholder. This kind does, and is free, since its own nodes are debug info.
#define LOCATION_KIND "heapallocsite"

// What the numbers in one printed module stand for.
typedef struct Renaming {
  Recorder *recorder;
  Strings nodes, attribute_groups;
  Strings types; // each numbered type's definition, until it has a name
} Renaming;

// As an operand, a node of one constant would turn into that constant.
static LLVMMetadataRef placeholder(Recorder *recorder, LLVMMetadataRef node) {
  LLVMMetadataRef number = LLVMValueAsMetadata(
      LLVMConstInt(LLVMInt32TypeInContext(recorder->context), node_number(recorder, node), false));
  return LLVMMDNodeInContext2(recorder->context, (LLVMMetadataRef[]){NULL, number}, 2);
}

LLVMMetadataRef recorder_replace_attachment(Recorder *recorder, LLVMMetadataRef node) {
  return LLVMGetMetadataKind(node) == LLVMMDTupleMetadataKind ? placeholder(recorder, node) : NULL;
}

// A global of this name in a module that is never printed.
static LLVMValueRef stand_in(Recorder *recorder, LLVMValueRef value, const char *name) {
  if (!recorder->stand_ins) recorder->stand_ins = LLVMModuleCreateWithNameInContext("", recorder->context);
  LLVMValueRef known = LLVMGetNamedGlobal(recorder->stand_ins, name);
  return known ? known
               : LLVMAddGlobalInAddressSpace(recorder->stand_ins, LLVMInt8TypeInContext(recorder->context),
                                             name, LLVMGetPointerAddressSpace(LLVMTypeOf(value)));
}

// Another function's blocks have other names in the record, so a label's address becomes that of a global.
static LLVMValueRef replace_label(Recorder *recorder, LLVMValueRef address) {
  const char *name = bridge_tag(recorder->bridge, address);
  if (name) return stand_in(recorder, address, name);
  name = arena_printf(&recorder->arena, "label.%u", recorder->printing->locals++);
  name = arena_printf(&recorder->arena, "%s.%016" PRIx64, name, hash_string(recorder->printing->name));
  bridge_set_tag(recorder->bridge, address, (void *)name);
  record_entry(recorder, ENTRY_PART, arena_printf(&recorder->scratch, "@%s = external global i8\n", name));
  return stand_in(recorder, address, name);
}

// By its own name, it could pass for a value of the function that is printed.
static bool is_foreign_pointer(const Recorder *recorder, LLVMValueRef operand) {
  LLVMBasicBlockRef block = LLVMIsAInstruction(operand) ? LLVMGetInstructionParent(operand) : NULL;
  LLVMValueRef owner = block                      ? LLVMGetBasicBlockParent(block)
                       : LLVMIsAArgument(operand) ? LLVMGetParamParent(operand)
                                                  : NULL;
  return owner && owner != recorder->printing->value &&
         LLVMGetTypeKind(LLVMTypeOf(operand)) == LLVMPointerTypeKind;
}

LLVMValueRef recorder_replace_operand(Recorder *recorder, LLVMValueRef operand) {
  if (is_foreign_pointer(recorder, operand)) return stand_in(recorder, operand, RECORD_FOREIGN_VALUE);
  if (LLVMIsAGlobalValue(operand)) {
    const Watched *symbol = watch(recorder, operand);
    PUSH(&recorder->arena, &recorder->printing->mentioned, operand);
    return symbol->numbered ? stand_in(recorder, operand, symbol->name) : NULL;
  }
  if (LLVMIsABlockAddress(operand)) return replace_label(recorder, operand);
  if (LLVMGetValueKind(operand) != LLVMMetadataAsValueValueKind) return NULL;
  LLVMMetadataRef node = recorder_replace_attachment(recorder, LLVMValueAsMetadata(operand));
  return node ? LLVMMetadataAsValue(recorder->context, node) : NULL;
}

// Parameters and what a function starts with keep their names, and %7 becomes %v7. What comes later gets a
// new number, as its name may be that of something that it replaces.
static void name_local(Recorder *recorder, LLVMValueRef original, LLVMValueRef copy, const char *prefix) {
  Watched *symbol = recorder->printing;
  const char *name = bridge_tag(recorder->bridge, original);
  if (!name) {
    size_t length;
    const char *own = LLVMGetValueName2(original, &length);
    bool is_late = symbol->text && !LLVMIsAArgument(original);
    name = !length   ? arena_printf(&recorder->arena, "%s%u", prefix, symbol->locals++)
           : is_late ? arena_printf(&recorder->arena, "%.*s_%u", (int)length, own, symbol->locals++)
                     : arena_strndup(&recorder->arena, own, length);
    bridge_set_tag(recorder->bridge, original, (void *)name);
  }
  LLVMSetValueName2(copy, name, strlen(name));
}

static void finish_instruction(Recorder *recorder, LLVMValueRef inst, LLVMValueRef copy, unsigned kind) {
  if (LLVMIsADbgInfoIntrinsic(inst)) {
    LLVMInstructionEraseFromParent(copy);
    return;
  }
  if (LLVMGetTypeKind(LLVMTypeOf(inst)) != LLVMVoidTypeKind) name_local(recorder, inst, copy, "v");
  LLVMMetadataRef location = LLVMInstructionGetDebugLoc(inst);
  if (location)
    LLVMSetMetadata(copy, kind, LLVMMetadataAsValue(recorder->context, placeholder(recorder, location)));
}

static void finish_body(Recorder *recorder, LLVMValueRef function, LLVMValueRef copy) {
  unsigned kind = LLVMGetMDKindIDInContext(recorder->context, LOCATION_KIND, strlen(LOCATION_KIND));
  LLVMMetadataRef subprogram = LLVMGetSubprogram(function);
  if (subprogram) LLVMGlobalSetMetadata(copy, kind, placeholder(recorder, subprogram));
  LLVMBool discards_names = LLVMContextShouldDiscardValueNames(recorder->context);
  LLVMContextSetDiscardValueNames(recorder->context, false);
  for (unsigned i = 0; i < LLVMCountParams(function); i++)
    name_local(recorder, LLVMGetParam(function, i), LLVMGetParam(copy, i), "v");
  LLVMBasicBlockRef copied_block = LLVMGetFirstBasicBlock(copy);
  FOR_EACH_BLOCK(block, function) {
    name_local(recorder, LLVMBasicBlockAsValue(block), LLVMBasicBlockAsValue(copied_block), "b");
    LLVMValueRef next = LLVMGetFirstInstruction(copied_block);
    FOR_EACH_INSTRUCTION(inst, block) {
      LLVMValueRef copied = next;
      next = LLVMGetNextInstruction(copied);
      finish_instruction(recorder, inst, copied, kind);
    }
    copied_block = LLVMGetNextBasicBlock(copied_block);
  }
  LLVMContextSetDiscardValueNames(recorder->context, discards_names);
}

// For LLVMDisposeMessage.
static char *print_copy(Recorder *recorder, Watched *symbol) {
  recorder->printing = symbol;
  symbol->mentioned.count = 0;
  symbol->has_unstable_metadata = false;
  LLVMModuleRef module = LLVMModuleCreateWithNameInContext("", recorder->context);
  LLVMValueRef copy = bridge_copy(recorder->bridge, symbol->value, module);
  LLVMSetValueName2(copy, symbol->name, strlen(symbol->name));
  if (LLVMIsAFunction(copy) && !LLVMIsDeclaration(copy)) finish_body(recorder, symbol->value, copy);
  char *printed = LLVMPrintModuleToString(module);
  // The copy and the stand-ins take their uses of the real globals with them.
  LLVMDisposeModule(module);
  if (recorder->stand_ins) LLVMDisposeModule(recorder->stand_ins);
  recorder->stand_ins = NULL;
  return printed;
}

static void record_part(Recorder *recorder, const char *line) {
  if (name_map_get(&recorder->parts, line)) return;
  name_map_put(&recorder->arena, &recorder->parts, arena_strdup(&recorder->arena, line), recorder);
  record_entry(recorder, ENTRY_PART, arena_printf(&recorder->scratch, "%s\n", line));
}

static void add_renamed(Renaming *renaming, const char *line, Text *out);

// A type without a name gets one from its contents.
static const char *numbered_type(Renaming *renaming, size_t number) {
  Arena *arena = &renaming->recorder->scratch;
  const char **type = &renaming->types.items[number];
  if (**type == '%') return *type;
  Text contents = {.arena = arena};
  add_renamed(renaming, *type, &contents);
  *type = arena_printf(arena, "%%unnamed.%016" PRIx64, hash_string(contents.data));
  record_part(renaming->recorder, arena_printf(arena, "%s = %s", *type, contents.data));
  return *type;
}

// Null if the text at a sigil stays.
static const char *replacement(Renaming *renaming, const char *sigil) {
  if (!isdigit((unsigned char)sigil[1])) return starts_with(sigil, "!" LOCATION_KIND " ") ? "!dbg" : NULL;
  size_t number = strtoul(sigil + 1, NULL, 10);
  if (*sigil == '%') return number < renaming->types.count ? numbered_type(renaming, number) : NULL;
  const Strings *table = *sigil == '!' ? &renaming->nodes : &renaming->attribute_groups;
  return number < table->count ? table->items[number] : NULL;
}

// Also drops the comment that ends the line.
static void add_renamed(Renaming *renaming, const char *line, Text *out) {
  const char *next = line;
  while (*(next += strcspn(next, "\"!#%;")) && *next != ';') {
    const char *replaced = *next == '"' ? NULL : replacement(renaming, next);
    if (replaced) {
      text_add_bytes(out, line, (size_t)(next - line));
      text_add(out, replaced);
      line = next += 1 + scan_word_length(next + 1);
    } else {
      if (*next == '"') next = strchrnul(next + 1, '"');
      next += *next != '\0';
    }
  }
  while (*next && next > line && next[-1] == ' ') next--;
  text_add_bytes(out, line, (size_t)(next - line));
}

static const char *attribute_group(Recorder *recorder, const char *attributes) {
  const char *name = name_map_get(&recorder->attribute_groups, attributes);
  if (name) return name;
  name = arena_printf(&recorder->arena, "#%u", recorder->attribute_group_count++);
  name_map_put(&recorder->arena, &recorder->attribute_groups, arena_strdup(&recorder->arena, attributes),
               name);
  record_entry(recorder, ENTRY_PART,
               arena_printf(&recorder->scratch, "attributes %s = %s\n", name, attributes));
  return name;
}

// LLVM prints each kind of definition in the order of its numbers. Returns false for any other line.
static bool learn_number(Renaming *renaming, const char *line) {
  Arena *arena = &renaming->recorder->scratch;
  if (*line == '!') {
    const char *number = strrchr(line, ' ') + 1;
    char *name = arena_strndup(arena, number - 1, strlen(number));
    *name = '!';
    PUSH(arena, &renaming->nodes, name);
  } else if (starts_with(line, "attributes #")) {
    PUSH(arena, &renaming->attribute_groups, attribute_group(renaming->recorder, strchr(line, '{')));
  } else if (*line == '%' && isdigit((unsigned char)line[1])) {
    PUSH(arena, &renaming->types, strstr(line, "type "));
  } else {
    return false;
  }
  return true;
}

const char *global_text(Recorder *recorder, Watched *symbol) {
  Arena *arena = &recorder->scratch;
  char *printed = print_copy(recorder, symbol);
  Renaming renaming = {.recorder = recorder};
  Strings lines = {0};
  for (char *rest = printed, *line; (line = strsep(&rest, "\n"));)
    if (*line && *line != ';' && !learn_number(&renaming, line)) PUSH(arena, &lines, line);
  Text text = {.arena = arena};
  bool in_body = false; // where a label may start like a comdat
  for (size_t i = 0; i < lines.count; i++) {
    const char *line = lines.items[i];
    bool is_part = !in_body && (*line == '%' || *line == '$');
    in_body |= starts_with(line, "define ");
    Text part = {.arena = arena};
    add_renamed(&renaming, line, is_part ? &part : &text);
    if (is_part)
      record_part(recorder, part.data);
    else
      text_add(&text, "\n");
  }
  LLVMDisposeMessage(printed);
  return text_string(&text);
}
