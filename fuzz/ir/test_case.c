// The fast path parses into a context that outlives the test, runs the passes on the parsed module, as opt
// would, and judges nothing unless they changed it.
#include "fuzz/ir/test_case.h"

#include "fuzz/ir/fingerprint.h"
#include "ir/load/reader/read.h"
#include "support/clock.h"
#include "toolchain/linked_passes.h"
#include "toolchain/pipeline_text.h"
#include "validator/module/validate.h"
#include "validator/replay/replay.h"

#include <llvm-c/Core.h>
#include <llvm-c/IRReader.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>

static const double ORACLE_SECONDS = 60, PROOF_SECONDS = 0.25, LONGEST_PROOF_SECONDS = 5;

struct TestRunner {
  TestedOptimizer tested;
  LLVMContextRef context;
  LLVMTargetMachineRef machine; // for the one target that generated modules name
  Prover *prover;

  // Of the current test.
  Arena arena;
  const IrTestCase *test;
  IrTestResult *result;
  const char *pipeline;
  LoadedModule before, after;
  const IrModule *source; // `before` in our IR, once it is needed
  uint64_t fingerprint;   // of `after`, while no pass has changed it
  const char *output;
};

static void ignore_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *context) {
  (void)diagnostic, (void)context;
}

TestRunner *test_runner_create(Arena *arena, const TestedOptimizer *tested) {
  TestRunner *runner = NEW(arena, TestRunner);
  *runner = (TestRunner){.tested = *tested, .context = LLVMContextCreate()};
  LLVMContextSetDiagnosticHandler(runner->context, ignore_diagnostic, NULL);
  return runner;
}

// The limit is on CPU time, so that a busy machine does not make a hang.
static void begin_stage(TestRunner *runner, IrTestStage stage, double seconds) {
  runner->result->stage = stage;
  long microseconds = (long)(seconds * 1e6) + 1;
  setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {microseconds / 1000000, microseconds % 1000000}},
            NULL);
}

// Returns false, so that a step can end the test with it.
static bool conclude(TestRunner *runner, IrTestEnd end, FailureKind kind, const char *detail) {
  IrTestResult *result = runner->result;
  result->end = end;
  result->kind = kind;
  snprintf(result->detail, sizeof result->detail, "%s", detail ? detail : "");
  return false;
}

static bool fail_in(TestRunner *runner, const char *function, FailureKind kind, const char *detail) {
  snprintf(runner->result->function, sizeof runner->result->function, "%s", function ? function : "");
  return conclude(runner, IR_TEST_FAILED, kind, detail);
}

static bool parse_module(TestRunner *runner) {
  const char *text = runner->test->module;
  LLVMMemoryBufferRef buffer = LLVMCreateMemoryBufferWithMemoryRange(text, strlen(text), "before.ll", true);
  char *message = NULL;
  const char *complaint = LLVMParseIRInContext(runner->context, buffer, &runner->before.module, &message)
                              ? ir_take_message(&runner->arena, message)
                              : ir_verify(&runner->arena, runner->before.module, NULL);
  return !complaint || conclude(runner, IR_TEST_BAD_MODULE, FAILURE_NONE, complaint);
}

// The first pipeline gets the parsed module itself, since a copy orders uses differently than opt would see
// them.
static void prepare_copy(TestRunner *runner) {
  LLVMModuleRef copy = LLVMCloneModule(runner->before.module);
  bool first = runner->result->alternatives_begun == 0;
  runner->after.module = first ? runner->before.module : copy;
  if (first) runner->before.module = copy;
  runner->fingerprint = module_fingerprint(runner->after.module);
}

static bool run_linked_passes(TestRunner *runner, double seconds) {
  if (!runner->after.module) prepare_copy(runner);
  LLVMModuleRef module = runner->after.module;
  bool has_target = *LLVMGetTarget(module);
  if (has_target && !runner->machine) runner->machine = target_machine_create(module);
  Error error;
  begin_stage(runner, STAGE_OPTIMIZING, seconds);
  if (!passes_run_with(module, runner->pipeline, has_target ? runner->machine : NULL, &error))
    return conclude(runner, IR_TEST_BAD_PIPELINE, FAILURE_NONE, error.message);
  bool changed = module_fingerprint(module) != runner->fingerprint;
  const char *function = NULL, *complaint = changed ? ir_verify(&runner->arena, module, &function) : NULL;
  if (runner->test->keep_output) runner->output = ir_print(&runner->arena, "", module).data;
  if (complaint) return fail_in(runner, function, FAILURE_INVALID_IR, complaint);
  return changed || conclude(runner, IR_TEST_UNCHANGED, FAILURE_NONE, NULL);
}

// Another LLVM's text may need upgrading, so it takes the general way in.
static bool load_output(TestRunner *runner, const char *text) {
  Error error;
  runner->output = text;
  IrInput input;
  bool ok = ir_input_from_memory(&runner->arena, "after.ll", text, strlen(text), &input, &error);
  input.llvm_version = runner->tested.version;
  if (ok && ir_parse(&runner->arena, &input, &runner->after, &error)) {
    runner->before.llvm_version = runner->after.llvm_version =
        ir_common_version(&runner->before, &runner->after, input.llvm_version);
    return true;
  }
  // Another LLVM's output counts as invalid only if that LLVM's own verifier rejects it.
  bool ours = !runner->tested.opt && runner->after.invalid;
  return conclude(runner, ours ? IR_TEST_FAILED : IR_TEST_INCONCLUSIVE, FAILURE_INVALID_IR, error.message);
}

static bool run_opt(TestRunner *runner, double seconds) {
  const IrTestCase *test = runner->test;
  Optimizer optimizer = tested_optimizer_for(&runner->tested, runner->pipeline);
  optimizer.seconds = seconds;
  IrInput input = {.path = "before.ll", .data = test->module, .size = strlen(test->module)};
  OptimizerRun run;
  Error error;
  if (!optimizer_run(&runner->arena, &optimizer, &input, &run, &error))
    return conclude(runner, IR_TEST_BAD_PIPELINE, FAILURE_NONE, error.message);
  if (run.end != OPTIMIZER_FINISHED) {
    runner->result->stage = STAGE_OPTIMIZING;
    runner->result->hung = run.end == OPTIMIZER_TIMED_OUT;
    fail_in(runner, NULL, run.end == OPTIMIZER_BROKE_IR ? FAILURE_INVALID_IR : FAILURE_OPTIMIZER_CRASH,
            run.log_size ? run.log : run.ending);
  }
  optimizer_release(&run);
  return run.end == OPTIMIZER_FINISHED && load_output(runner, run.output.data);
}

static bool optimize(TestRunner *runner) {
  const IrTestCase *test = runner->test;
  double seconds = test->seconds > 0 ? test->seconds : runner->tested.seconds;
  if (test->optimized) return load_output(runner, test->optimized);
  return (runner->tested.opt ? run_opt : run_linked_passes)(runner, seconds);
}

// Internal functions may be specialised for their callers, and are judged through them.
static const IrFunction *counterpart(const IrGlobal *global, const IrModule *after) {
  if (!global->function || !global->function->blocks || global->linkage != IR_EXTERNAL) return NULL;
  const IrGlobal *other = ir_find_global(after, global->name);
  return other && other->function && other->function->blocks ? other->function : NULL;
}

static bool interpret(TestRunner *runner) {
  const IrTestCase *test = runner->test;
  Arena *arena = &runner->arena;
  begin_stage(runner, STAGE_INTERPRETING, ORACLE_SECONDS);
  if (!runner->source) runner->source = ir_read(arena, &runner->before);
  const IrModule *before = runner->source, *after = ir_read(arena, &runner->after);
  const ReplayOptions options = {.deadline = clock_now() + ORACLE_SECONDS};
  conclude(runner, IR_TEST_INCONCLUSIVE, FAILURE_NONE, "no function to compare");
  for (uint32_t i = 0; i < before->global_count && test->runs; i++) {
    const IrGlobal *global = before->globals[i];
    const IrFunction *target = counterpart(global, after);
    if (!target) continue;
    Replay replay = replay_search(arena, global->function, target, test->seed, test->runs, &options);
    if (replay.outcome == REPLAY_DIFFERENT) return fail_in(runner, global->name, replay.kind, replay.reason);
    if (runner->result->end == IR_TEST_PASSED) continue;
    conclude(runner,
             replay.outcome == REPLAY_SAME               ? IR_TEST_PASSED
             : replay.outcome == REPLAY_SOURCE_UNDEFINED ? IR_TEST_UNDEFINED
                                                         : IR_TEST_INCONCLUSIVE,
             FAILURE_NONE, replay.reason);
  }
  // A module with no defined run tests nothing, so it gives no features.
  uint64_t pass_key = test->pass_keys[runner->result->alternatives_begun];
  if (pass_key && runner->result->end != IR_TEST_UNDEFINED)
    features_of_change(&runner->result->features, pass_key, before, after);
  return true;
}

static void prove(TestRunner *runner) {
  begin_stage(runner, STAGE_PROVING, LONGEST_PROOF_SECONDS);
  if (!runner->prover) runner->prover = prover_create();
  ValidateOptions options = validate_defaults();
  options.prover = runner->prover;
  options.strategy.timeout = PROOF_SECONDS;
  options.at_link_time = pipeline_is_link_time(runner->pipeline);
  Validation validation;
  Error error;
  if (!validate_modules(&runner->arena, &runner->before, &runner->after, &options, &validation, &error))
    return;
  const FunctionResult *worst = validation_worst(&validation);
  if (worst && worst->verdict == VERDICT_INCORRECT) fail_in(runner, worst->name, worst->kind, worst->reason);
}

static void try_pipelines(TestRunner *runner) {
  const IrTestCase *test = runner->test;
  IrTestResult *result = runner->result;
  for (runner->pipeline = test->pipeline;;) {
    if (optimize(runner) && interpret(runner) && test->prove) prove(runner);
    if (result->end == IR_TEST_INCONCLUSIVE) {
      result->inconclusive++;
      snprintf(result->doubt, sizeof result->doubt, "%.255s", result->detail);
    }
    uint32_t next = result->alternatives_begun;
    if (result->end >= IR_TEST_FAILED || next == MAX_ALTERNATIVES || !test->alternatives[next]) return;
    if (result->end != IR_TEST_UNCHANGED) ir_unload(&runner->after);
    runner->pipeline = test->alternatives[next];
    result->alternatives_begun++;
  }
}

const char *test_case_run(TestRunner *runner, const IrTestCase *test, IrTestResult *result) {
  arena_reset(&runner->arena);
  *result = (IrTestResult){0};
  runner->test = test;
  runner->result = result;
  runner->output = NULL;
  runner->source = NULL;
  runner->before = (LoadedModule){.input.path = "before.ll"};
  runner->after = (LoadedModule){.input.path = "after.ll"};
  begin_stage(runner, STAGE_PARSING, ORACLE_SECONDS);
  if (parse_module(runner)) try_pipelines(runner);
  ir_unload(&runner->before);
  ir_unload(&runner->after);
  return test->keep_output ? runner->output : NULL;
}

Optimizer tested_optimizer_for(const TestedOptimizer *tested, const char *pipeline) {
  return (Optimizer){.opt = tested->opt,
                     .passes = pipeline,
                     .seconds = tested->seconds,
                     .opaque_pointers = tested->version == 14};
}
