// After each pass, looks at what the pass could reach, and records the new text of each global that changed.
// What a pass says about its changes is not believed. A change that still slips by is not lost: it joins the
// next step of its global, and when the pipeline ends, every global is printed once more.
#include "ir/text/scan.h"
#include "toolchain/recorder/state.h"

#include <errno.h>
#include <llvm-c/DebugInfo.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// How closely a global is looked at.
typedef enum Look { LOOK_AT_OUTLINE, LOOK_AT_CONTENTS, LOOK_AT_TEXT } Look;

void record_entry(Recorder *recorder, RecordEntryKind kind, const char *text) {
  fprintf(recorder->file, "%c %zu\n", (char)kind, strlen(text));
  fputs(text, recorder->file);
}

// A null text says that the symbol is gone.
static void record_symbol(Recorder *recorder, Watched *symbol, const char *text) {
  if (text ? symbol->text && string_equal(text, symbol->text) : !symbol->text) return;
  free(symbol->text);
  symbol->text = text ? strdup(text) : NULL;
  if (text && !symbol->text) abort();
  Text entry = {.arena = &recorder->scratch};
  text_add(&entry, "@");
  text_add_ir_name(&entry, symbol->name, strlen(symbol->name));
  text_add(&entry, "\n");
  text_add(&entry, text ? text : "");
  record_entry(recorder, ENTRY_SYMBOL, entry.data);
  recorder->has_changes = true;
}

static bool has_global(const Recorder *recorder, const Watched *symbol) {
  return symbol->value && bridge_tag(recorder->bridge, symbol->value) == symbol;
}

// Their text changes with the name of what they use.
static void queue_users(Recorder *recorder, LLVMValueRef value) {
  for (LLVMUseRef use = LLVMGetFirstUse(value); use; use = LLVMGetNextUse(use)) {
    LLVMValueRef user = LLVMGetUser(use);
    if (LLVMIsAInstruction(user)) {
      LLVMBasicBlockRef block = LLVMGetInstructionParent(user);
      user = block ? LLVMGetBasicBlockParent(block) : NULL;
    }
    if (user && !LLVMIsAGlobalValue(user))
      queue_users(recorder, user);
    else if (user && LLVMGetGlobalParent(user) == recorder->module)
      PUSH(&recorder->arena, &recorder->to_print, user);
  }
}

Watched *watch(Recorder *recorder, LLVMValueRef global) {
  Arena *arena = &recorder->arena;
  Watched *old = bridge_tag(recorder->bridge, global);
  size_t length;
  const char *own = LLVMGetValueName2(global, &length);
  if (old && old->value == global &&
      (length ? strncmp(old->name, own, length) == 0 && !old->name[length] : old->numbered))
    return old;
  const char *name =
      length ? arena_strndup(arena, own, length) : arena_printf(arena, "%u", recorder->unnamed_globals++);
  Watched *symbol = name_map_get(&recorder->by_name, name);
  if (!symbol) {
    symbol = NEW(arena, Watched);
    *symbol = (Watched){.name = name, .numbered = !length};
    name_map_put(arena, &recorder->by_name, name, symbol);
    PUSH(arena, &recorder->watched, symbol);
  }
  if (old) PUSH(arena, &recorder->maybe_gone, old);
  symbol->value = global;
  bridge_set_tag(recorder->bridge, global, symbol);
  PUSH(arena, &recorder->to_print, global);
  if (recorder->round > 1) queue_users(recorder, global);
  return symbol;
}

// Call-graph passes hollow a dead function out, and delete it many passes later.
static bool awaits_deletion(LLVMValueRef global) {
  if (LLVMGetFirstUse(global) || !LLVMIsAFunction(global)) return false;
  LLVMLinkage linkage = LLVMGetLinkage(global);
  if (linkage != LLVMInternalLinkage && linkage != LLVMPrivateLinkage && linkage != LLVMLinkOnceAnyLinkage &&
      linkage != LLVMLinkOnceODRLinkage && linkage != LLVMAvailableExternallyLinkage)
    return false;
  return LLVMIsDeclaration(global) ||
         LLVMIsAUnreachableInst(LLVMGetFirstInstruction(LLVMGetFirstBasicBlock(global)));
}

// A pass on one function may also declare functions, align variables and give up on callees.
static void queue_mentioned(Recorder *recorder, const Watched *symbol) {
  for (size_t i = 0; i < symbol->mentioned.count; i++)
    PUSH(&recorder->arena, &recorder->to_glance_at, symbol->mentioned.items[i]);
}

static void look_at(Recorder *recorder, LLVMValueRef global, Look look) {
  Watched *symbol = watch(recorder, global);
  if (symbol->printed_in == recorder->round) return;
  if (recorder->round > 1 && awaits_deletion(global)) {
    record_symbol(recorder, symbol, NULL);
    return;
  }
  uint64_t outline = outline_fingerprint(global);
  bool differs = look == LOOK_AT_TEXT || !symbol->text || outline != symbol->outline;
  if (!differs && look == LOOK_AT_OUTLINE) return;
  uint64_t contents = contents_fingerprint(global);
  if (!differs && contents == symbol->contents) return;
  symbol->outline = outline;
  symbol->contents = contents;
  symbol->printed_in = recorder->round;
  queue_mentioned(recorder, symbol);
  record_symbol(recorder, symbol, global_text(recorder, symbol));
  queue_mentioned(recorder, symbol);
  arena_reset(&recorder->scratch);
}

static void look_at_assembly(Recorder *recorder) {
  size_t length;
  const char *assembly = LLVMGetModuleInlineAsm(recorder->module, &length);
  if (string_equal(assembly, recorder->assembly)) return;
  recorder->assembly = arena_strdup(&recorder->arena, assembly);
  Text entry = {.arena = &recorder->scratch};
  text_add(&entry, RECORD_ASSEMBLY "\n");
  if (length) {
    text_add(&entry, "module asm ");
    text_add_ir_name(&entry, assembly, length); // its last line end puts it in quotes
    text_add(&entry, "\n");
  }
  record_entry(recorder, ENTRY_SYMBOL, entry.data);
  recorder->has_changes = true;
}

static void look_at_list(Recorder *recorder, LLVMValueRef global, LLVMValueRef (*next)(LLVMValueRef),
                         Look look) {
  for (; global; global = next(global))
    look_at(recorder, global, watch(recorder, global)->has_unstable_metadata ? LOOK_AT_TEXT : look);
}

static void look_at_module(Recorder *recorder, Look look) {
  LLVMModuleRef module = recorder->module;
  const struct {
    LLVMValueRef first, (*next)(LLVMValueRef);
  } lists[] = {{LLVMGetFirstGlobal(module), LLVMGetNextGlobal},
               {LLVMGetFirstGlobalAlias(module), LLVMGetNextGlobalAlias},
               {LLVMGetFirstGlobalIFunc(module), LLVMGetNextGlobalIFunc},
               {LLVMGetFirstFunction(module), LLVMGetNextFunction}};
  // Names come first, so that globals without one get the numbers that LLVM gives them.
  for (size_t i = 0; i < COUNT_OF(lists); i++)
    for (LLVMValueRef global = lists[i].first; global; global = lists[i].next(global))
      watch(recorder, global);
  for (size_t i = 0; i < COUNT_OF(lists); i++) look_at_list(recorder, lists[i].first, lists[i].next, look);
  look_at_assembly(recorder);
  for (size_t i = 0; i < recorder->watched.count; i++)
    PUSH(&recorder->arena, &recorder->maybe_gone, recorder->watched.items[i]);
}

// Follows the changes to their end, and puts them down to the pass.
static void end_round(Recorder *recorder, const char *pass, size_t length) {
  while (recorder->to_print.count || recorder->to_glance_at.count) {
    bool prints = recorder->to_print.count > 0;
    LLVMValueRef global = prints ? recorder->to_print.items[--recorder->to_print.count]
                                 : recorder->to_glance_at.items[--recorder->to_glance_at.count];
    // The address of a global that is gone may have passed to a local, which has a tag too.
    if (prints || (bridge_tag(recorder->bridge, global) && LLVMIsAGlobalValue(global)))
      look_at(recorder, global, prints ? LOOK_AT_TEXT : LOOK_AT_OUTLINE);
  }
  while (recorder->maybe_gone.count) {
    Watched *symbol = recorder->maybe_gone.items[--recorder->maybe_gone.count];
    if (!has_global(recorder, symbol)) record_symbol(recorder, symbol, NULL);
  }
  if (recorder->has_changes || recorder->round == 1)
    record_entry(recorder, ENTRY_PASS, arena_strndup(&recorder->scratch, pass, length));
  recorder->has_changes = false;
  recorder->round++;
  arena_reset(&recorder->scratch);
}

static void record_line(Recorder *recorder, const char *keyword, const char *value) {
  if (*value)
    record_entry(recorder, ENTRY_TARGET,
                 arena_printf(&recorder->scratch, "target %s = \"%s\"\n", keyword, value));
}

static void start_record(Recorder *recorder, LLVMModuleRef module) {
  static const char *const meaningful_flags[] = {"SemanticInterposition", "wchar_size"};
  recorder->module = module;
  recorder->context = LLVMGetModuleContext(module);
  char *path = arena_printf(&recorder->scratch, "%s/" RECORD_FILE_PREFIX "XXXXXX", recorder->folder);
  int descriptor = mkstemp(path);
  recorder->file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  if (!recorder->file) {
    fprintf(stderr, "vptrcheck: %s: cannot record steps: %s\n", recorder->folder, strerror(errno));
    return;
  }
  fputs(RECORD_FIRST_LINE, recorder->file);
  size_t length;
  record_entry(recorder, ENTRY_SOURCE, LLVMGetSourceFileName(module, &length));
  record_line(recorder, "datalayout", LLVMGetDataLayoutStr(module));
  record_line(recorder, "triple", LLVMGetTarget(module));
  for (size_t i = 0; i < COUNT_OF(meaningful_flags); i++) {
    LLVMMetadataRef flag = LLVMGetModuleFlag(module, meaningful_flags[i], strlen(meaningful_flags[i]));
    LLVMValueRef value = flag ? LLVMMetadataAsValue(recorder->context, flag) : NULL;
    if (!value || LLVMGetMetadataKind(flag) != LLVMConstantAsMetadataMetadataKind) continue;
    value = LLVMGetOperand(value, 0);
    if (LLVMIsAConstantInt(value))
      record_entry(recorder, ENTRY_FLAG,
                   arena_printf(&recorder->scratch, "!{i32 1, !\"%s\", i32 %llu}", meaningful_flags[i],
                                LLVMConstIntGetZExtValue(value)));
  }
  look_at_module(recorder, LOOK_AT_TEXT);
  end_round(recorder, "", 0);
}

Recorder *recorder_create(Bridge *bridge) {
  const char *folder = getenv(RECORD_FOLDER_VARIABLE);
  Recorder *recorder = folder && *folder ? malloc(sizeof *recorder) : NULL;
  if (recorder) *recorder = (Recorder){.bridge = bridge, .folder = folder, .assembly = "", .round = 1};
  return recorder;
}

static void look_at_unit(Recorder *recorder, const PassUnit *unit) {
  for (size_t i = 0; i < unit->function_count; i++) look_at(recorder, unit->functions[i], LOOK_AT_CONTENTS);
  recorder->last_function = unit->function_count == 1 ? unit->functions[0] : NULL;
}

void recorder_before_pass(Recorder *recorder, const char *name, size_t length, const PassUnit *unit) {
  Arena *arena = &recorder->arena;
  if (!recorder->module && unit->module) start_record(recorder, unit->module);
  size_t depth = recorder->open_passes.count;
  bool is_known = unit->function_count == 1 && unit->functions[0] == recorder->last_function;
  if (recorder->file && unit->function_count && !is_known) {
    // The pass that runs this one may have changed these functions, and this one must not get the blame.
    const OpenPass outer = depth ? recorder->open_passes.items[depth - 1] : (OpenPass){.name = ""};
    look_at_unit(recorder, unit);
    end_round(recorder, outer.name, outer.name_length);
  }
  if (unit->scope >= SCOPE_CALL_GRAPH) recorder->last_function = NULL;
  PUSH(arena, &recorder->open_passes, (OpenPass){name, length, unit->scope, recorder->open_functions.count});
  for (size_t i = 0; i < unit->function_count; i++)
    PUSH(arena, &recorder->open_functions, unit->functions[i]);
}

void recorder_after_pass(Recorder *recorder, const PassUnit *unit, bool claims_change) {
  if (!recorder->open_passes.count) return;
  OpenPass pass = recorder->open_passes.items[--recorder->open_passes.count];
  size_t end = recorder->open_functions.count;
  recorder->open_functions.count = pass.first_function;
  // A look for each loop would be quadratic. The function gets one when its loops are done.
  if (!recorder->file || (pass.scope == SCOPE_LOOP && !claims_change)) return;
  if (pass.scope == SCOPE_MODULE) look_at_module(recorder, LOOK_AT_CONTENTS);
  // The unit may have gone or been split since the pass began.
  for (size_t i = pass.first_function; i < end && (!unit || pass.scope == SCOPE_CALL_GRAPH); i++) {
    LLVMValueRef function = recorder->open_functions.items[i];
    if (bridge_tag(recorder->bridge, function) && LLVMIsAFunction(function))
      look_at(recorder, function, LOOK_AT_CONTENTS);
  }
  if (unit) look_at_unit(recorder, unit);
  end_round(recorder, pass.name, pass.name_length);
}

void recorder_finish(Recorder *recorder) {
  if (!recorder) return;
  if (recorder->file) {
    look_at_module(recorder, LOOK_AT_TEXT);
    end_round(recorder, "", 0);
    if (fflush(recorder->file) == 0 && !ferror(recorder->file)) record_entry(recorder, ENTRY_END, "");
    fclose(recorder->file);
  }
  for (size_t i = 0; i < recorder->watched.count; i++) free(recorder->watched.items[i]->text);
  arena_free(&recorder->arena);
  arena_free(&recorder->scratch);
  free(recorder);
}
