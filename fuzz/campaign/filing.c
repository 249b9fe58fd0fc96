#include "fuzz/campaign/filing.h"

#include "fuzz/campaign/bug_report.h"
#include "toolchain/backtrace.h"
#include "toolchain/optimizer.h"
#include "toolchain/pipeline_text.h"
#include "toolchain/tools.h"
#include "validator/lit/regression_test.h"

static const double OPTIMIZER_SECONDS = 60;

static const char *join_lines(Arena *arena, const char *first, const Strings *more, const Strings *last) {
  Text text = {.arena = arena};
  text_add(&text, first);
  for (size_t i = 0; i < more->count; i++) text_printf(&text, "\n%s", more->items[i]);
  for (size_t i = 0; i < last->count; i++) text_printf(&text, "\n%s", last->items[i]);
  return text.data;
}

static bool gives_no_code(FailureKind kind) {
  return kind == FAILURE_OPTIMIZER_CRASH || kind == FAILURE_INVALID_IR;
}

void finding_describe_verdict(Arena *arena, const FunctionResult *result, Finding *finding) {
  const Counterexample *example = result->counterexample;
  finding->kind = failure_kind_name(result->kind);
  finding->summary = example ? example->summary : result->reason;
  finding->expected =
      gives_no_code(result->kind)
          ? "The optimizer finishes, and leaves valid IR."
          : arena_printf(arena, "@%s does nothing after the pass that it could not do before.", result->name);
  const char *account = example && example->consequence
                            ? arena_printf(arena, "%s\n%s", finding->summary, example->consequence)
                            : finding->summary;
  finding->actual = example ? join_lines(arena, account, &example->inputs, &example->environment) : account;
}

static const FunctionResult *worst_result(Arena *arena, const char *module, const Pipeline *pipeline) {
  const IrInput input = ir_text_input("before.ll", module);
  ValidateOptions options = validate_defaults();
  options.jobs = 1;
  Validation validation;
  Error ignored;
  return validate_pipeline(arena, &input, pipeline, &options, &validation, &ignored)
             ? validation_worst(&validation)
             : NULL;
}

static const char *arguments_of(Arena *arena, const Optimizer *optimizer) {
  Text text = {.arena = arena};
  text_add(&text, optimizer->opaque_pointers ? "-opaque-pointers -passes=" : "-passes=");
  text_add_shell_word(&text, optimizer->passes);
  for (size_t i = 0; i < optimizer->flags.count; i++) {
    text_add(&text, " ");
    text_add_shell_word(&text, optimizer->flags.items[i]);
  }
  return text.data;
}

// The output, or null. The linked LLVM prints no backtrace, so a crash is repeated on the opt of its release.
static const char *optimize(Arena *arena, Optimizer *optimizer, const IrInput *input, Finding *finding) {
  OptimizerRun run;
  Error ignored;
  if (!optimizer_run(arena, optimizer, input, &run, &ignored)) return NULL;
  optimizer_release(&run);
  if (run.end == OPTIMIZER_FINISHED) return run.output.data;
  Optimizer traced = *optimizer;
  traced.symbolizes = true;
  if (!traced.opt) traced.opt = DEFAULT_OPT;
  if (run.end == OPTIMIZER_TIMED_OUT || !optimizer_run(arena, &traced, input, &run, &ignored)) return NULL;
  const char *backtrace = backtrace_in_log(arena, run.log);
  if (*backtrace) finding->backtrace = backtrace;
  optimizer_release(&run);
  return NULL;
}

bool finding_add_lit_test(Arena *arena, const char *module, const Pipeline *pipeline, Finding *finding) {
  bool hangs = string_equal(finding->kind, "optimizer-hang");
  RegressionCase item = {.module = module, .failure = hangs ? NULL : worst_result(arena, module, pipeline)};
  if (!hangs && (!item.failure || item.failure->verdict != VERDICT_INCORRECT)) return false;
  const IrInput input = ir_text_input("before.ll", module);
  Optimizer optimizer = {.opt = pipeline_opt(pipeline),
                         .passes = "verify",
                         .flags = pipeline->flags,
                         .seconds = OPTIMIZER_SECONDS};
  if (!(item.before = optimize(arena, &optimizer, &input, finding))) return false;
  optimizer.passes = pipeline_in_full(arena, pipeline->passes);
  if (!hangs) item.after = optimize(arena, &optimizer, &input, finding);
  item.arguments = arguments_of(arena, &optimizer);
  item.remark = bug_symptom(hangs ? finding->kind : failure_kind_name(item.failure->kind));
  finding_set_file(arena, finding, "test.ll", regression_test_write(arena, &item));
  if (!finding_file(finding, "before.ll")) finding_set_file(arena, finding, "before.ll", module);
  if (!finding_file(finding, "after.ll") && item.after)
    finding_set_file(arena, finding, "after.ll", item.after);
  finding->opt_command = arena_printf(arena, "opt %s -S before.ll", item.arguments);
  return true;
}

void finding_note_release(Arena *arena, const char *tool, RetestOutcome outcome, Finding *finding) {
  static const char *const WORDS[] = {
      [REPLAY_GOOD] = "not affected", [REPLAY_BAD] = "affected", [REPLAY_CANNOT_TELL] = "cannot tell"};
  Error ignored;
  const char *version = tool_version(arena, tool, &ignored);
  if (version)
    finding->releases = arena_printf(arena, "%s%s: %s\n", finding->releases ? finding->releases : "", version,
                                     WORDS[outcome]);
}

void finding_try_opt_releases(Arena *arena, const char *module, const Pipeline *pipeline, Finding *finding) {
  FailureKind kind;
  Strings tools = {0};
  finding->releases = NULL;
  if (!failure_kind_from_name(finding->kind, &kind)) return; // a hang would cost its time limit on each
  tool_find_releases(arena, "opt", &tools);
  for (size_t i = 0; i < tools.count; i++) {
    Pipeline release = *pipeline;
    release.opt = tools.items[i];
    const FunctionResult *result = worst_result(arena, module, &release);
    RetestOutcome outcome = result && verdict_is_proof(result->verdict) ? REPLAY_GOOD : REPLAY_CANNOT_TELL;
    // A crash in place of wrong code, or the reverse, is another bug.
    if (result && result->verdict == VERDICT_INCORRECT && gives_no_code(result->kind) == gives_no_code(kind))
      outcome = REPLAY_BAD;
    finding_note_release(arena, release.opt, outcome, finding);
  }
}

bool finding_complete_ir(Arena *arena, const char *opt, Finding *finding) {
  const char *module = finding_file(finding, "before.ll");
  const Pipeline pipeline = {.passes = finding->flags, .opt = opt};
  if (!module || !finding_add_lit_test(arena, module, &pipeline, finding)) return false;
  finding_try_opt_releases(arena, module, &pipeline, finding);
  return true;
}
