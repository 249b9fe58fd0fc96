// The fast path parses into a context that outlives the trial, runs the passes on the parsed module, as opt
// would, and judges nothing unless they changed it.
#include "fuzz/ir/trial.h"

#include "fuzz/ir/fingerprint.h"
#include "ir/load/passes.h"
#include "ir/load/reader/read.h"
#include "support/clock.h"
#include "validator/module/validate.h"
#include "validator/replay/replay.h"

#include <llvm-c/Core.h>
#include <llvm-c/IRReader.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>

static const double JUDGE_SECONDS = 60, PROOF_SECONDS = 0.25, LONGEST_PROOF_SECONDS = 5;

struct Laboratory {
  Subject subject;
  LLVMContextRef context;
  LLVMTargetMachineRef machine; // for the one target that generated modules name
  Prover *prover;

  // Of the current trial.
  Arena arena;
  const Trial *trial;
  TrialResult *result;
  const char *pipeline;
  LoadedModule before, after;
  const IrModule *source; // `before` in our IR, once it is needed
  uint64_t fingerprint;   // of `after`, while no pass has changed it
  const char *output;
};

static void ignore_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *context) {
  (void)diagnostic, (void)context;
}

Laboratory *laboratory_create(Arena *arena, const Subject *subject) {
  Laboratory *laboratory = NEW(arena, Laboratory);
  *laboratory = (Laboratory){.subject = *subject, .context = LLVMContextCreate()};
  LLVMContextSetDiagnosticHandler(laboratory->context, ignore_diagnostic, NULL);
  return laboratory;
}

// The limit is on CPU time, so that a busy machine does not make a hang.
static void begin_stage(Laboratory *laboratory, TrialStage stage, double seconds) {
  laboratory->result->stage = stage;
  long microseconds = (long)(seconds * 1e6) + 1;
  setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {microseconds / 1000000, microseconds % 1000000}},
            NULL);
}

// Returns false, so that a step can end the trial with it.
static bool conclude(Laboratory *laboratory, TrialEnd end, FailureKind kind, const char *detail) {
  TrialResult *result = laboratory->result;
  result->end = end;
  result->kind = kind;
  snprintf(result->detail, sizeof result->detail, "%s", detail ? detail : "");
  return false;
}

static bool fail_in(Laboratory *laboratory, const char *function, FailureKind kind, const char *detail) {
  snprintf(laboratory->result->function, sizeof laboratory->result->function, "%s", function ? function : "");
  return conclude(laboratory, TRIAL_FAILED, kind, detail);
}

static bool parse_module(Laboratory *laboratory) {
  const char *text = laboratory->trial->module;
  LLVMMemoryBufferRef buffer = LLVMCreateMemoryBufferWithMemoryRange(text, strlen(text), "before.ll", true);
  char *message = NULL;
  const char *complaint =
      LLVMParseIRInContext(laboratory->context, buffer, &laboratory->before.module, &message)
          ? ir_take_message(&laboratory->arena, message)
          : ir_verify(&laboratory->arena, laboratory->before.module, NULL);
  return !complaint || conclude(laboratory, TRIAL_BAD_MODULE, FAILURE_NONE, complaint);
}

// The first pipeline gets the parsed module itself, since a copy orders uses differently than opt would see
// them.
static void prepare_copy(Laboratory *laboratory) {
  LLVMModuleRef copy = LLVMCloneModule(laboratory->before.module);
  bool first = laboratory->result->alternatives_begun == 0;
  laboratory->after.module = first ? laboratory->before.module : copy;
  if (first) laboratory->before.module = copy;
  laboratory->fingerprint = module_fingerprint(laboratory->after.module);
}

static bool run_linked_passes(Laboratory *laboratory, double seconds) {
  if (!laboratory->after.module) prepare_copy(laboratory);
  LLVMModuleRef module = laboratory->after.module;
  bool has_target = *LLVMGetTarget(module);
  if (has_target && !laboratory->machine) laboratory->machine = ir_create_machine(module);
  Error error;
  begin_stage(laboratory, STAGE_OPTIMIZING, seconds);
  if (!ir_run_passes_with(module, laboratory->pipeline, has_target ? laboratory->machine : NULL, &error))
    return conclude(laboratory, TRIAL_BAD_PIPELINE, FAILURE_NONE, error.message);
  bool changed = module_fingerprint(module) != laboratory->fingerprint;
  const char *function = NULL, *complaint = changed ? ir_verify(&laboratory->arena, module, &function) : NULL;
  if (laboratory->trial->keep_output) laboratory->output = ir_print(&laboratory->arena, "", module).data;
  if (complaint) return fail_in(laboratory, function, FAILURE_INVALID_IR, complaint);
  return changed || conclude(laboratory, TRIAL_UNCHANGED, FAILURE_NONE, NULL);
}

// Another LLVM's text may need upgrading, so it takes the general way in.
static bool load_output(Laboratory *laboratory, const char *text) {
  Error error;
  laboratory->output = text;
  if (ir_load_memory(&laboratory->arena, "after.ll", text, strlen(text), &laboratory->after, &error))
    return true;
  // Only its own verifier can condemn what another LLVM wrote.
  bool ours = !laboratory->subject.opt && laboratory->after.invalid;
  return conclude(laboratory, ours ? TRIAL_FAILED : TRIAL_INCONCLUSIVE, FAILURE_INVALID_IR, error.message);
}

static bool run_opt(Laboratory *laboratory, double seconds) {
  const Trial *trial = laboratory->trial;
  Optimizer optimizer = subject_optimizer(&laboratory->subject, laboratory->pipeline);
  optimizer.seconds = seconds;
  IrInput input = {.path = "before.ll", .data = trial->module, .size = strlen(trial->module)};
  OptimizerRun run;
  Error error;
  if (!optimizer_run(&laboratory->arena, &optimizer, &input, &run, &error))
    return conclude(laboratory, TRIAL_BAD_PIPELINE, FAILURE_NONE, error.message);
  if (run.end != OPTIMIZER_FINISHED) {
    laboratory->result->stage = STAGE_OPTIMIZING;
    laboratory->result->hung = run.end == OPTIMIZER_TIMED_OUT;
    fail_in(laboratory, NULL, run.end == OPTIMIZER_BROKE_IR ? FAILURE_INVALID_IR : FAILURE_OPTIMIZER_CRASH,
            run.log_size ? run.log : run.ending);
  }
  optimizer_release(&run);
  return run.end == OPTIMIZER_FINISHED && load_output(laboratory, run.output.data);
}

static bool optimize(Laboratory *laboratory) {
  const Trial *trial = laboratory->trial;
  double seconds = trial->seconds > 0 ? trial->seconds : laboratory->subject.seconds;
  if (trial->optimized) return load_output(laboratory, trial->optimized);
  return (laboratory->subject.opt ? run_opt : run_linked_passes)(laboratory, seconds);
}

// Internal functions may be specialised for their callers, and are judged through them.
static const IrFunction *counterpart(const IrGlobal *global, const IrModule *after) {
  if (!global->function || !global->function->blocks || global->linkage != IR_EXTERNAL) return NULL;
  const IrGlobal *other = ir_find_global(after, global->name);
  return other && other->function && other->function->blocks ? other->function : NULL;
}

static bool interpret(Laboratory *laboratory) {
  const Trial *trial = laboratory->trial;
  Arena *arena = &laboratory->arena;
  begin_stage(laboratory, STAGE_JUDGING, JUDGE_SECONDS);
  if (!laboratory->source) laboratory->source = ir_read(arena, &laboratory->before);
  const IrModule *before = laboratory->source, *after = ir_read(arena, &laboratory->after);
  const ReplayOptions options = {.deadline = clock_now() + JUDGE_SECONDS};
  conclude(laboratory, TRIAL_INCONCLUSIVE, FAILURE_NONE, "no function to compare");
  for (uint32_t i = 0; i < before->global_count && trial->runs; i++) {
    const IrGlobal *global = before->globals[i];
    const IrFunction *target = counterpart(global, after);
    if (!target) continue;
    Replay replay = replay_search(arena, global->function, target, trial->seed, trial->runs, &options);
    if (replay.outcome == REPLAY_DIFFERENT)
      return fail_in(laboratory, global->name, replay.kind, replay.reason);
    if (laboratory->result->end == TRIAL_PASSED) continue;
    conclude(laboratory,
             replay.outcome == REPLAY_SAME               ? TRIAL_PASSED
             : replay.outcome == REPLAY_SOURCE_UNDEFINED ? TRIAL_UNDEFINED
                                                         : TRIAL_INCONCLUSIVE,
             FAILURE_NONE, replay.reason);
  }
  // What a pass does to code that is undefined anyway is no progress.
  uint64_t actor = trial->actors[laboratory->result->alternatives_begun];
  if (actor && laboratory->result->end != TRIAL_UNDEFINED)
    features_of_change(&laboratory->result->features, actor, before, after);
  return true;
}

static void prove(Laboratory *laboratory) {
  begin_stage(laboratory, STAGE_PROVING, LONGEST_PROOF_SECONDS);
  if (!laboratory->prover) laboratory->prover = prover_create();
  ValidateOptions options = validate_defaults();
  options.prover = laboratory->prover;
  options.strategy.timeout = PROOF_SECONDS;
  Validation validation;
  Error error;
  if (!validate_modules(&laboratory->arena, &laboratory->before, &laboratory->after, &options, &validation,
                        &error))
    return;
  const FunctionResult *worst = validation_worst(&validation);
  if (worst && worst->verdict == VERDICT_INCORRECT)
    fail_in(laboratory, worst->name, worst->kind, worst->reason);
}

static void try_pipelines(Laboratory *laboratory) {
  const Trial *trial = laboratory->trial;
  TrialResult *result = laboratory->result;
  for (laboratory->pipeline = trial->pipeline;;) {
    if (optimize(laboratory) && interpret(laboratory) && trial->prove) prove(laboratory);
    uint32_t next = result->alternatives_begun;
    if (result->end >= TRIAL_FAILED || next == MAX_ALTERNATIVES || !trial->alternatives[next]) return;
    if (result->end != TRIAL_UNCHANGED) ir_unload(&laboratory->after);
    laboratory->pipeline = trial->alternatives[next];
    result->alternatives_begun++;
  }
}

const char *trial_run(Laboratory *laboratory, const Trial *trial, TrialResult *result) {
  arena_reset(&laboratory->arena);
  *result = (TrialResult){0};
  laboratory->trial = trial;
  laboratory->result = result;
  laboratory->output = NULL;
  laboratory->source = NULL;
  laboratory->before = (LoadedModule){.input.path = "before.ll"};
  laboratory->after = (LoadedModule){.input.path = "after.ll"};
  begin_stage(laboratory, STAGE_PARSING, JUDGE_SECONDS);
  if (parse_module(laboratory)) try_pipelines(laboratory);
  ir_unload(&laboratory->before);
  ir_unload(&laboratory->after);
  return trial->keep_output ? laboratory->output : NULL;
}

Optimizer subject_optimizer(const Subject *subject, const char *pipeline) {
  return (Optimizer){.opt = subject->opt,
                     .passes = pipeline,
                     .seconds = subject->seconds,
                     .opaque_pointers = subject->version == 14};
}
