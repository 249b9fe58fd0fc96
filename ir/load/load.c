// Decodes the input, guards LLVM's parser against what would crash it, parses and verifies.
#include "ir/load/load.h"

#include "ir/load/check.h"
#include "ir/load/decode.h"
#include "ir/load/inspect.h"
#include "ir/load/newer_bitcode.h"
#include "ir/load/parse.h"
#include "ir/text/unknown_syntax.h"
#include "support/file.h"
#include "support/process/process.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <string.h>

const char *ir_take_message(Arena *arena, char *message) {
  const char *copy = arena_strdup(arena, message ? message : "");
  LLVMDisposeMessage(message);
  return copy;
}

const char *ir_verify(Arena *arena, LLVMModuleRef module, const char **function) {
  char *message = NULL;
  bool broken = LLVMVerifyModule(module, LLVMReturnStatusAction, &message);
  const char *complaint = ir_take_message(arena, message);
  if (!broken) return NULL;
  if (function) *function = NULL;
  for (LLVMValueRef next = LLVMGetFirstFunction(module); function && next; next = LLVMGetNextFunction(next)) {
    if (LLVMIsDeclaration(next) || !LLVMVerifyFunction(next, LLVMReturnStatusAction)) continue;
    size_t length;
    const char *name = LLVMGetValueName2(next, &length);
    *function = arena_strndup(arena, name, length);
    break;
  }
  size_t length = strlen(complaint);
  return arena_strndup(arena, complaint, length - ends_with(complaint, "\n"));
}

bool ir_parse(Arena *arena, const IrInput *input, LoadedModule *loaded, Error *error) {
  *loaded = (LoadedModule){.input = *input};
  return (input->is_bitcode || check_text(arena, input, error)) && parse_and_verify(arena, loaded, error);
}

static int try_parsing(void *input) {
  Arena arena = {0};
  LoadedModule loaded;
  Error error;
  ir_parse(&arena, input, &loaded, &error);
  return 0;
}

// LLVM's bitcode reader trusts its input, so a child goes first.
static bool survives_parsing(Arena *arena, IrInput *input, Error *error) {
  const ProcessOptions limits = {.memory_bytes = ((uint64_t)1 << 30) + 100 * (uint64_t)input->size};
  ProcessResult result;
  if (!process_call(arena, try_parsing, input, &limits, &result, error)) return false;
  return process_succeeded(&result) || error_set(error, "%s: damaged bitcode: LLVM's reader ended with %s",
                                                 input->path, process_describe_end(arena, &result));
}

static bool prepare(Arena *arena, IrInput *input, const char *tool, Error *error) {
  if (!decode_input(arena, input, error)) return false;
  if (!input->is_bitcode) return true;
  unsigned version = bitcode_llvm_version(input->data, input->size);
  return version > VPTRCHECK_LLVM ? bitcode_disassemble(arena, input, version, tool, error)
                                  : survives_parsing(arena, input, error);
}

bool ir_input_from_file(Arena *arena, const char *path, IrInput *input, Error *error) {
  return ir_input_for_tool(arena, path, NULL, input, error);
}

bool ir_input_for_tool(Arena *arena, const char *path, const char *tool, IrInput *input, Error *error) {
  Text contents = {.arena = arena};
  if (!file_read(path, IR_MAX_FILE_BYTES, &contents, error)) return false;
  *input = (IrInput){.path = string_equal(path, "-") ? "<stdin>" : path,
                     .data = text_string(&contents),
                     .size = contents.length};
  return prepare(arena, input, tool, error);
}

bool ir_input_from_memory(Arena *arena, const char *name, const void *data, size_t size, IrInput *input,
                          Error *error) {
  *input = (IrInput){.path = name, .data = arena_strndup(arena, data, size), .size = size};
  return prepare(arena, input, NULL, error);
}

bool ir_load_file(Arena *arena, const char *path, LoadedModule *loaded, Error *error) {
  IrInput input;
  *loaded = (LoadedModule){0};
  return ir_input_from_file(arena, path, &input, error) && ir_parse(arena, &input, loaded, error);
}

bool ir_load_memory(Arena *arena, const char *name, const void *data, size_t size, LoadedModule *loaded,
                    Error *error) {
  IrInput input;
  *loaded = (LoadedModule){0};
  return ir_input_from_memory(arena, name, data, size, &input, error) &&
         ir_parse(arena, &input, loaded, error);
}

void ir_unload(LoadedModule *loaded) {
  if (loaded->module) LLVMDisposeModule(loaded->module);
  if (loaded->context) LLVMContextDispose(loaded->context);
  loaded->module = NULL;
  loaded->context = NULL;
}

IrInput ir_text_input(const char *name, const char *text) {
  return (IrInput){.path = name, .data = text, .size = strlen(text)};
}

IrInput ir_print(Arena *arena, const char *name, LLVMModuleRef module) {
  return ir_text_input(name, dialect_restore(arena, ir_take_message(arena, LLVMPrintModuleToString(module))));
}

static bool has_strip(LLVMModuleRef module) {
  for (LLVMValueRef next = LLVMGetFirstFunction(module); next; next = LLVMGetNextFunction(next))
    if (starts_with(LLVMGetValueName2(next, &(size_t){0}), "llvm.strip.invariant.group")) return true;
  return false;
}

// The optimizer must have been of the later release. Snapshots of a release differ, and one whose output has
// strip still had the old rules for it.
unsigned ir_common_version(const LoadedModule *before, const LoadedModule *after, unsigned given) {
  unsigned version = after->llvm_version > before->llvm_version ? after->llvm_version : before->llvm_version;
  if (given) version = given;
  return version >= FIRST_LLVM_WITHOUT_STRIP && has_strip(after->module) ? FIRST_LLVM_WITHOUT_STRIP - 1
                                                                         : version;
}

const char *ir_unread_reason(Arena *arena, LLVMValueRef global) {
  LLVMValueRef holder = global;
  if (LLVMIsAFunction(global) && !LLVMIsDeclaration(global))
    holder = LLVMGetFirstInstruction(LLVMGetFirstBasicBlock(global));
  LLVMContextRef context = LLVMGetTypeContext(LLVMTypeOf(global));
  unsigned kind = LLVMGetMDKindIDInContext(context, UNREAD_KIND, strlen(UNREAD_KIND));
  if (holder != global) {
    LLVMValueRef node = LLVMGetMetadata(holder, kind);
    return node ? llvm_unread_reason(arena, node) : NULL;
  }
  const char *reason = NULL;
  size_t count = 0;
  LLVMValueMetadataEntry *entries =
      LLVMIsAGlobalObject(global) ? LLVMGlobalCopyAllMetadata(global, &count) : NULL;
  for (unsigned i = 0; i < count; i++)
    if (LLVMValueMetadataEntriesGetKind(entries, i) == kind)
      reason = llvm_unread_reason(
          arena, LLVMMetadataAsValue(context, LLVMValueMetadataEntriesGetMetadata(entries, i)));
  LLVMDisposeValueMetadataEntries(entries);
  return reason;
}

bool ir_check_compilable(Arena *arena, const LoadedModule *loaded, Error *error) {
  LlvmGlobals globals = loaded->is_rewritten ? llvm_globals(arena, loaded->module) : (LlvmGlobals){0};
  for (size_t i = 0; i < globals.count; i++) {
    const char *name = globals.items[i].name, *reason = ir_unread_reason(arena, globals.items[i].value);
    if (reason) return error_set(error, "%s: @%s has %s", loaded->input.path, name, reason);
    if (starts_with(name, CARRIER))
      return error_set(error, "%s: LLVM %d has no %s", loaded->input.path, VPTRCHECK_LLVM,
                       name + strlen(CARRIER));
  }
  return true;
}
