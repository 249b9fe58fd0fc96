// Text that LLVM takes as it is means what it says, so each rewrite waits for a failure that calls for it.
#include "ir/load/parse.h"

#include "ir/load/check.h"
#include "ir/load/coroutines.h"
#include "ir/text/unknown_syntax.h"
#include "ir/text/upgrade.h"

#include <llvm-c/Core.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/IRReader.h>
#include <llvm-c/Support.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

// Each repair costs another parse.
enum { MOST_REPAIRS = 500, MOST_ATTRIBUTES_ON_A_LINE = 16 };

// One try at loading a text. It has succeeded if there is neither a message nor a complaint.
typedef struct Attempt {
  const char *text;
  const char *message;              // the parser's
  const char *complaint, *function; // the verifier's, and the first function at fault, if any is
  unsigned long line;               // of the message
  SyntaxError error;                // without a place if the message names none
} Attempt;

// The upgrade of debug info runs the verifier, and ends the process if that fails. We verify ourselves.
static void configure_llvm(void) {
  LLVMParseCommandLineOptions(2, (const char *[]){"vptrcheck", "-disable-auto-upgrade-debug-info"}, NULL);
}

// Without a handler, LLVM prints warnings and exits on errors.
static void ignore_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *context) {
  (void)diagnostic, (void)context;
}

// The message is "PATH:LINE:COLUMN: error: CAUSE".
static void locate(Attempt *attempt, const char *path) {
  static const char LABEL[] = ": error: ";
  if (!starts_with(attempt->message, path) || attempt->message[strlen(path)] != ':') return;
  char *rest;
  attempt->line = strtoul(attempt->message + strlen(path) + 1, &rest, 10);
  unsigned long column = *rest == ':' ? strtoul(rest + 1, &rest, 10) : 0;
  const char *start = attempt->text;
  for (unsigned long line = 1; start && line < attempt->line; line++)
    if ((start = strchr(start, '\n'))) start++;
  if (start && column && column <= strcspn(start, "\n") && starts_with(rest, LABEL))
    attempt->error = (SyntaxError){start + column - 1, rest + strlen(LABEL)};
}

static Attempt try_parsing(Arena *arena, const char *text, LoadedModule *loaded) {
  static pthread_once_t configured = PTHREAD_ONCE_INIT;
  pthread_once(&configured, configure_llvm);
  const IrInput *input = &loaded->input;
  ir_unload(loaded);
  loaded->context = LLVMContextCreate();
  LLVMContextSetDiagnosticHandler(loaded->context, ignore_diagnostic, NULL);
  size_t size = text == input->data ? input->size : strlen(text);
  LLVMMemoryBufferRef buffer = LLVMCreateMemoryBufferWithMemoryRange(text, size, input->path, true);
  Attempt attempt = {.text = text};
  char *message = NULL;
  if (LLVMParseIRInContext(loaded->context, buffer, &loaded->module, &message)) {
    attempt.message = ir_take_message(arena, message);
    if (!input->is_bitcode) locate(&attempt, input->path);
    return attempt;
  }
  upgrade_coroutines(loaded->module);
  attempt.complaint = ir_verify(arena, loaded->module, &attempt.function);
  return attempt;
}

static bool has_failed(const Attempt *attempt) {
  return attempt->message || attempt->complaint;
}

static void try_other_dialects(Arena *arena, Attempt *attempt, LoadedModule *loaded) {
  const char *lowered = dialect_lower(arena, attempt->text);
  if (lowered != attempt->text) {
    *attempt = try_parsing(arena, lowered, loaded);
    if (!loaded->input.llvm_version && loaded->llvm_version < FIRST_LOWERED_LLVM)
      loaded->llvm_version = FIRST_LOWERED_LLVM;
  }
  const char *upgraded = attempt->message ? upgrade_text(arena, attempt->text) : NULL;
  if (upgraded) *attempt = try_parsing(arena, upgraded, loaded);
}

// The guess was right if the parser then gets past the line. It finds undefined names only at the end.
static const char *with_unknown_attributes(Arena *arena, Attempt attempt, LoadedModule *loaded) {
  unsigned long line = attempt.line;
  for (int i = 0; i < MOST_ATTRIBUTES_ON_A_LINE && attempt.error.place && attempt.line == line; i++) {
    const char *text = unknown_as_attribute(arena, attempt.text, attempt.error);
    if (!text) return NULL;
    attempt = try_parsing(arena, text, loaded);
    if (!attempt.message || attempt.line > line || strstr(attempt.message, "error: use of undefined"))
      return text;
  }
  return NULL;
}

// Without a sign that the text is newer, a mistake is the likelier cause, and so stays an error.
static const char *repair_syntax(Arena *arena, const Attempt *attempt, LoadedModule *loaded) {
  bool is_newer = loaded->llvm_version > VPTRCHECK_LLVM;
  if (!attempt->error.place || (loaded->llvm_version && !is_newer)) return NULL;
  const char *text = unknown_declare_intrinsic(arena, attempt->text, attempt->error);
  if (!text) text = with_unknown_attributes(arena, *attempt, loaded);
  return text || !is_newer ? text : unknown_set_aside(arena, attempt->text, attempt->error);
}

static const char *repair_validity(Arena *arena, Attempt *attempt, LoadedModule *loaded) {
  bool is_text = !loaded->input.is_bitcode;
  // LLVM 23 lists local types and statics there. The lines do not depend on it.
  const char *text = is_text && strstr(attempt->complaint, "retained node")
                         ? unknown_drop_field(arena, attempt->text, "retainedNodes")
                         : NULL;
  if (text) return text;
  // Like LLVM's own tools, we drop debug info that is broken or out of date.
  if (LLVMStripModuleDebugInfo(loaded->module))
    attempt->complaint = ir_verify(arena, loaded->module, &attempt->function);
  if (!attempt->complaint || !attempt->function || !is_text || loaded->llvm_version <= VPTRCHECK_LLVM)
    return NULL;
  const char *reason = arena_printf(arena, "IR that LLVM %d rejects: %.*s", VPTRCHECK_LLVM,
                                    (int)strcspn(attempt->complaint, "\n"), attempt->complaint);
  return unknown_set_body_aside(arena, attempt->text, attempt->function, reason);
}

static bool explain_failure(Arena *arena, const Attempt *attempt, LoadedModule *loaded, Error *error) {
  const IrInput *input = &loaded->input;
  ir_unload(loaded);
  if (attempt->message) return explain_parse_failure(loaded, attempt->message, error);
  const char *function = attempt->function, *complaint = attempt->complaint;
  loaded->invalid = loaded->llvm_version <= VPTRCHECK_LLVM;
  if (!function) return error_set(error, "%s: invalid IR: %s", input->path, complaint);
  loaded->broken_function = arena_strdup(arena, function);
  NameMap definitions = input->is_bitcode ? (NameMap){0} : scan_definitions(arena, input->data);
  const Scanner *place = name_map_get(&definitions, function);
  if (!place) return error_set(error, "%s: invalid IR in @%s: %s", input->path, function, complaint);
  return error_set(error, "%s:%u: invalid IR in @%s: %s", input->path, place->line, function, complaint);
}

bool parse_and_verify(Arena *arena, LoadedModule *loaded, Error *error) {
  const IrInput *input = &loaded->input;
  loaded->llvm_version =
      input->llvm_version || input->is_bitcode ? input->llvm_version : dialect_stated_version(input->data);
  Arena current = {0};
  Attempt attempt = try_parsing(&current, input->data, loaded);
  if (has_failed(&attempt) && !input->is_bitcode) try_other_dialects(&current, &attempt, loaded);
  for (int i = 0; i < MOST_REPAIRS && has_failed(&attempt); i++) {
    const char *text = attempt.message ? repair_syntax(&current, &attempt, loaded)
                                       : repair_validity(&current, &attempt, loaded);
    if (!text) break;
    Arena next = {0};
    attempt = try_parsing(&next, arena_strdup(&next, text), loaded);
    arena_free(&current);
    current = next;
  }
  loaded->is_rewritten = attempt.text != input->data;
  bool ok = !has_failed(&attempt) || explain_failure(arena, &attempt, loaded, error);
  arena_free(&current);
  return ok;
}
