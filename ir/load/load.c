// Decodes the input, guards LLVM's parser against what would crash it, parses and verifies.
#include "ir/load/load.h"

#include "ir/load/check.h"
#include "ir/load/coroutines.h"
#include "ir/load/decode.h"
#include "ir/text/scan.h"
#include "ir/text/upgrade.h"
#include "support/file.h"
#include "support/process/process.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/IRReader.h>
#include <llvm-c/Support.h>
#include <pthread.h>
#include <string.h>

const char *ir_take_message(Arena *arena, char *message) {
  const char *copy = arena_strdup(arena, message ? message : "");
  LLVMDisposeMessage(message);
  return copy;
}

// The upgrade of debug info runs the verifier, and ends the process if that fails. We verify ourselves.
static void configure_llvm(void) {
  LLVMParseCommandLineOptions(2, (const char *[]){"vptrcheck", "-disable-auto-upgrade-debug-info"}, NULL);
}

// Without a handler, LLVM prints warnings and exits on errors.
static void ignore_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *context) {
  (void)diagnostic, (void)context;
}

// Returns the parser's message, or null.
static const char *parse_buffer(Arena *arena, const char *data, size_t size, LoadedModule *loaded) {
  static pthread_once_t configured = PTHREAD_ONCE_INIT;
  pthread_once(&configured, configure_llvm);
  loaded->context = LLVMContextCreate();
  LLVMContextSetDiagnosticHandler(loaded->context, ignore_diagnostic, NULL);
  LLVMMemoryBufferRef buffer = LLVMCreateMemoryBufferWithMemoryRange(data, size, loaded->input.path, true);
  char *message = NULL;
  if (!LLVMParseIRInContext(loaded->context, buffer, &loaded->module, &message)) return NULL;
  ir_unload(loaded);
  return ir_take_message(arena, message);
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

static bool verify(Arena *arena, LoadedModule *loaded, Error *error) {
  const char *function = NULL, *complaint = ir_verify(arena, loaded->module, &function);
  // Like LLVM's own tools, we drop debug info that is broken or out of date.
  if (complaint && LLVMStripModuleDebugInfo(loaded->module))
    complaint = ir_verify(arena, loaded->module, &function);
  if (!complaint) return true;
  ir_unload(loaded);
  loaded->invalid = true;
  loaded->broken_function = function;
  const IrInput *input = &loaded->input;
  if (!function) return error_set(error, "%s: invalid IR: %s", input->path, complaint);
  NameMap definitions = input->is_bitcode ? (NameMap){0} : scan_definitions(arena, input->data);
  const Scanner *place = name_map_get(&definitions, function);
  if (!place) return error_set(error, "%s: invalid IR in @%s: %s", input->path, function, complaint);
  return error_set(error, "%s:%u: invalid IR in @%s: %s", input->path, place->line, function, complaint);
}

bool ir_parse(Arena *arena, const IrInput *input, LoadedModule *loaded, Error *error) {
  *loaded = (LoadedModule){.input = *input};
  if (!input->is_bitcode && !check_text(arena, input, error)) return false;
  const char *message = parse_buffer(arena, input->data, input->size, loaded);
  const char *upgraded = message && !input->is_bitcode ? upgrade_text(arena, input->data) : NULL;
  if (upgraded) message = parse_buffer(arena, upgraded, strlen(upgraded), loaded);
  if (!message) upgrade_coroutines(loaded->module);
  return message ? explain_parse_failure(input, message, error) : verify(arena, loaded, error);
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

static bool prepare(Arena *arena, IrInput *input, Error *error) {
  return decode_input(arena, input, error) && (!input->is_bitcode || survives_parsing(arena, input, error));
}

bool ir_input_from_file(Arena *arena, const char *path, IrInput *input, Error *error) {
  Text contents = {.arena = arena};
  if (!file_read(path, IR_MAX_FILE_BYTES, &contents, error)) return false;
  *input = (IrInput){.path = string_equal(path, "-") ? "<stdin>" : path,
                     .data = text_string(&contents),
                     .size = contents.length};
  return prepare(arena, input, error);
}

bool ir_input_from_memory(Arena *arena, const char *name, const void *data, size_t size, IrInput *input,
                          Error *error) {
  *input = (IrInput){.path = name, .data = arena_strndup(arena, data, size), .size = size};
  return prepare(arena, input, error);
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
  return ir_text_input(name, ir_take_message(arena, LLVMPrintModuleToString(module)));
}
