// A second, logged run tells which pass was at work on which function. That function is then shielded by
// `optnone`, so that the others still get their verdicts.
#include "validator/pipeline/crashes.h"

#include "support/interrupt.h"
#include "toolchain/pass_log.h"
#include "validator/module/pairing.h"

#include <llvm-c/Core.h>
#include <string.h>

enum { MOST_CULPRITS = 8 };

typedef struct CrashTriage {
  Arena *arena;
  Optimizer *optimizer;
  const ValidateOptions *options;
  LoadedModule loaded;
  ModuleSymbols symbols;
  RecoveredRun *recovered;
} CrashTriage;

// Gives `model` to each selected function that has no result yet.
static void fail_the_rest(Arena *arena, const ModuleSymbols *symbols, const ValidateOptions *options,
                          FunctionResult model, Validation *failures) {
  Validation earlier = *failures;
  for (size_t i = 0; i < symbols->count; i++) {
    const ModuleSymbol *symbol = &symbols->items[i];
    if (!symbol_has_body(symbol) || validation_find(&earlier, symbol->name) ||
        !options_select(arena, options, symbol->name))
      continue;
    model.name = symbol->name;
    PUSH(arena, &failures->functions, model);
  }
}

static FunctionResult undecided(const char *reason) {
  return (FunctionResult){.verdict = VERDICT_UNKNOWN, .reason = reason};
}

static void shield(LLVMValueRef function) {
  static const char *const removed[] = {"alwaysinline", "optsize", "minsize", "optdebug"};
  static const char *const added[] = {"optnone", "noinline"};
  LLVMContextRef context = LLVMGetTypeContext(LLVMTypeOf(function));
  const unsigned index = (unsigned)LLVMAttributeFunctionIndex;
  for (size_t i = 0; i < COUNT_OF(removed); i++)
    LLVMRemoveEnumAttributeAtIndex(function, index,
                                   LLVMGetEnumAttributeKindForName(removed[i], strlen(removed[i])));
  for (size_t i = 0; i < COUNT_OF(added); i++)
    LLVMAddAttributeAtIndex(
        function, index,
        LLVMCreateEnumAttribute(context, LLVMGetEnumAttributeKindForName(added[i], strlen(added[i])), 0));
}

static RunningPass find_running_pass(const CrashTriage *triage) {
  Optimizer logged = *triage->optimizer;
  logged.log = LOG_PASSES;
  OptimizerRun run;
  Error error;
  RunningPass running = {0};
  if (optimizer_run(triage->arena, &logged, &triage->recovered->input, &run, &error)) {
    if (run.end == OPTIMIZER_CRASHED || run.end == OPTIMIZER_BROKE_IR)
      running = last_pass_in_log(triage->arena, run.log);
    optimizer_release(&run);
  }
  if (!running.pass) running.pass = pipeline_only_pass(triage->arena, logged.passes);
  if (running.function && (!symbol_has_body(symbols_find(&triage->symbols, running.function)) ||
                           !LLVMGetNamedFunction(triage->loaded.module, running.function)))
    running.function = NULL;
  return running;
}

// Returns the culprit if it is now shielded and another run is worth it; otherwise every function has a
// result.
static const char *record_failure(CrashTriage *triage, const OptimizerRun *run) {
  Arena *arena = triage->arena;
  Validation *failures = &triage->recovered->failures;
  if (run->end == OPTIMIZER_TIMED_OUT) {
    Error error;
    const char *reason =
        interrupt_check(&error)
            ? arena_printf(arena, "timeout: the optimizer did not finish in %g s", triage->optimizer->seconds)
            : arena_printf(arena, REASON_CUT_SHORT "%s", error.message);
    fail_the_rest(arena, &triage->symbols, triage->options, undecided(reason), failures);
    return NULL;
  }
  RunningPass running = find_running_pass(triage);
  bool crashed = run->end == OPTIMIZER_CRASHED;
  const char *who = running.pass ? running.pass : "the optimizer";
  FunctionResult result = optimizer_failure(
      arena, running.function ? running.function : "", crashed ? FAILURE_OPTIMIZER_CRASH : FAILURE_INVALID_IR,
      crashed ? arena_printf(arena, "%s crashed with %s", who, run->ending)
              : arena_printf(arena, "%s left invalid IR", who),
      run->log);
  result.pass = running.pass;
  if (!running.function) {
    fail_the_rest(arena, &triage->symbols, triage->options, result, failures);
    return NULL;
  }
  if (options_select(arena, triage->options, result.name) && !validation_find(failures, result.name))
    PUSH(arena, &failures->functions, result);
  shield(LLVMGetNamedFunction(triage->loaded.module, result.name));
  triage->recovered->input = ir_print(arena, triage->loaded.input.path, triage->loaded.module);
  return result.name;
}

// Releases the run.
static void inquire(CrashTriage *triage, OptimizerRun *run) {
  RecoveredRun *recovered = triage->recovered;
  Strings culprits = {0};
  for (Error error; run->end != OPTIMIZER_FINISHED;) {
    const char *culprit = record_failure(triage, run);
    optimizer_release(run);
    if (!culprit) return;
    bool hopeless = strings_have(&culprits, culprit) || culprits.count == MOST_CULPRITS;
    PUSH(triage->arena, &culprits, culprit);
    // An older opt may refuse the text that we print.
    if (hopeless || !optimizer_run(triage->arena, triage->optimizer, &recovered->input, run, &error)) {
      const char *reason =
          arena_printf(triage->arena, "the optimizer fails on @%s, and so gives no output", culprit);
      fail_the_rest(triage->arena, &triage->symbols, triage->options, undecided(reason),
                    &recovered->failures);
      return;
    }
  }
  recovered->finished = true;
  recovered->output = run->output;
  optimizer_release(run);
}

// An older opt can crash on newer syntax, which is no pass's fault.
static bool crashes_while_reading(Arena *arena, const Optimizer *optimizer, const IrInput *input) {
  long version = optimizer_version(arena, optimizer);
  Optimizer reader = *optimizer;
  reader.passes = "verify";
  OptimizerRun run;
  Error error;
  if (!version || version >= VPTRCHECK_LLVM || !optimizer_run(arena, &reader, input, &run, &error))
    return false;
  bool crashes = run.end == OPTIMIZER_CRASHED;
  optimizer_release(&run);
  return crashes;
}

bool run_past_failures(Arena *arena, Optimizer *optimizer, const IrInput *input,
                       const ValidateOptions *options, RecoveredRun *recovered, Error *error) {
  *recovered = (RecoveredRun){.input = *input, .failures = {.source_path = input->path, .target_path = ""}};
  OptimizerRun run;
  bool ran = optimizer_run(arena, optimizer, input, &run, error);
  if (ran && run.end == OPTIMIZER_CRASHED && crashes_while_reading(arena, optimizer, input))
    ran = error_set(error, "%s: %s crashes while it reads this file, which may be in a newer dialect",
                    input->path, optimizer->opt);
  CrashTriage triage = {.arena = arena, .optimizer = optimizer, .options = options, .recovered = recovered};
  if (!ran || run.end != OPTIMIZER_FINISHED) {
    // If the input is at fault, our own message is the better one.
    if (!ir_parse(arena, input, &triage.loaded, error) || !ran) {
      ir_unload(&triage.loaded);
      optimizer_release(&run);
      return false;
    }
    triage.symbols = ir_symbols(arena, triage.loaded.module);
  }
  inquire(&triage, &run);
  ir_unload(&triage.loaded);
  return recovered->finished || recovered->failures.functions.count ||
         error_set(error, "%s: nothing to compare: the optimizer failed, and no function is selected",
                   input->path);
}

bool blame_unreadable_output(Arena *arena, const Optimizer *optimizer, const IrInput *input,
                             const IrInput *output, const ValidateOptions *options, Validation *validation) {
  LoadedModule before, after = {0};
  Error error;
  bool blamed = ir_parse(arena, input, &before, &error) && !ir_parse(arena, output, &after, &error);
  if (blamed && !after.invalid) { // text that we cannot parse may be right in another version's dialect
    long version = optimizer_version(arena, optimizer);
    blamed = !version || version == VPTRCHECK_LLVM;
  }
  if (blamed) {
    ModuleSymbols symbols = ir_symbols(arena, before.module);
    const char *culprit = after.broken_function;
    FunctionResult result = optimizer_failure(arena, culprit ? culprit : "", FAILURE_INVALID_IR,
                                              "the optimizer left invalid IR", error.message);
    result.pass = pipeline_only_pass(arena, optimizer->passes);
    *validation = (Validation){.source_path = input->path, .target_path = output->path};
    if (culprit && options_select(arena, options, culprit)) PUSH(arena, &validation->functions, result);
    if (culprit)
      result =
          undecided(arena_printf(arena, "the optimizer left @%s invalid, and so gives no output", culprit));
    fail_the_rest(arena, &symbols, options, result, validation);
  }
  ir_unload(&before);
  ir_unload(&after);
  return blamed && validation->functions.count;
}
