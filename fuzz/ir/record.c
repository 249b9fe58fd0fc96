// Turns a reduced failure into a finding, once a process that shares no state with the fuzzer has seen it
// too.
#include "fuzz/ir/failure.h"

#include "fuzz/campaign/filing.h"

#include <string.h>

static const double HANG_MARGIN = 2;

static const char SCRIPT_HEAD[] =
    "#!/usr/bin/env bash\n"
    "# Exits as `git bisect run` expects: 0 good, 1 bad, 125 cannot tell. OPT names the opt to test.\n"
    "case=$(dirname -- \"${BASH_SOURCE[0]}\")/before.ll\n";

static const char VALIDATING_TAIL[] =
    "\"${VPTRCHECK:-vptrcheck}\" validate \"$case\" --passes=\"$passes\" ${opt:+--opt=\"$opt\"}\n"
    "case $? in\n  0) exit 0 ;;\n  1) exit 1 ;;\n  *) exit 125 ;;\nesac\n";

static const char WRONG_CODE_TAIL[] =
    "report=$(\"${VPTRCHECK:-vptrcheck}\" validate \"$case\" --passes=\"$passes\" ${opt:+--opt=\"$opt\"})\n"
    "code=$?\n"
    "printf '%s\\n' \"$report\"\n"
    "case $code:$report in\n  0:*) exit 0 ;;\n"
    "  1:*'(optimizer-crash)'*) exit 125 ;; # another bug hides this one\n"
    "  1:*) exit 1 ;;\n  *) exit 125 ;;\nesac\n";

static const char HANGING_TAIL[] =
    "flags=()\n"
    "if \"$opt\" --version | grep -q 'LLVM version 14'; then flags=(-opaque-pointers); fi\n"
    "timeout \"$seconds\" \"$opt\" \"${flags[@]}\" -passes=\"$passes\" -disable-output \"$case\"\n"
    "case $? in\n  0) exit 0 ;;\n  124) exit 1 ;;\n  *) exit 125 ;;\nesac\n";

static const char *repro_script(Arena *arena, const TestedOptimizer *tested, const IrFailure *failure) {
  const char *opt = tested->opt ? tested->opt : "";
  if (!*opt && failure->result.hung) opt = arena_printf(arena, "opt-%u", tested->version);
  Text script = {.arena = arena};
  text_printf(&script, "%spasses=", SCRIPT_HEAD);
  text_add_shell_word(&script, failure->pipeline);
  text_add(&script, "\nopt=");
  text_add_shell_word(&script, opt);
  text_add(&script, "\nopt=${OPT:-$opt}\n");
  if (failure->result.hung) text_printf(&script, "seconds=%g\n", tested->seconds * HANG_MARGIN);
  text_add(&script, failure->result.hung                      ? HANGING_TAIL
                    : failure_is_wrong_code(&failure->result) ? WRONG_CODE_TAIL
                                                              : VALIDATING_TAIL);
  return script.data;
}

static void describe_own_fault(const char *summary, const IrFailure *failure, Finding *finding) {
  finding->kind = "validator-fault";
  finding->summary = summary;
  finding->actual = failure->result.detail;
  finding->evidence = "This is a fault of vptrcheck, not of LLVM.";
}

static bool confirm_by_validation(const TestedOptimizer *tested, Arena *arena, const IrFailure *failure,
                                  Finding *finding) {
  IrInput input = {.path = "before.ll", .data = failure->module, .size = strlen(failure->module)};
  ValidateOptions options = validate_defaults();
  options.jobs = 1;
  Validation validation;
  Error error;
  if (!validate_pipeline(arena, &input, &(Pipeline){.passes = failure->pipeline, .opt = tested->opt},
                         &options, &validation, &error))
    return false;
  const FunctionResult *worst = validation_worst(&validation);
  if (!worst) return false;
  if (worst->verdict == VERDICT_INCORRECT) finding_describe_verdict(arena, worst, finding);
  bool contradicted = worst->verdict == VERDICT_CORRECT && failure_is_wrong_code(&failure->result);
  if (contradicted) {
    describe_own_fault("The prover accepts a change in which the interpreter sees a difference.", failure,
                       finding);
    finding->signature = finding_signature(arena, (const char *[]){"validator-fault", finding->signature}, 2);
  }
  return contradicted || worst->verdict == VERDICT_INCORRECT;
}

static bool confirm(Session *session, Arena *arena, const IrFailure *failure, Finding *finding) {
  if (failure->result.end == IR_TEST_FAILED && !failure->result.hung)
    return confirm_by_validation(&session->tested, arena, failure, finding);
  double seconds = session->tested.seconds * HANG_MARGIN;
  test_process_restart(session->process);
  IrTestResult again = session_try(session, &(IrTestCase){.module = failure->module,
                                                          .pipeline = failure->pipeline,
                                                          .seed = failure->seed,
                                                          .runs = failure->runs,
                                                          .prove = failure->result.stage == STAGE_PROVING,
                                                          .seconds = seconds});
  if (again.end == IR_TEST_OWN_FAULT) {
    describe_own_fault("vptrcheck crashes or hangs while it judges this case.", failure, finding);
    return true;
  }
  finding->kind = "optimizer-hang";
  finding->summary = finding->actual =
      arena_printf(arena, "%s does not finish in %g seconds.", failure->pass, seconds);
  finding->expected = "The optimizer finishes at once on so small a module.";
  return again.hung;
}

bool failure_to_finding(Session *session, Arena *arena, const IrFailure *failure, Finding *finding) {
  IrFailure stored = *failure;
  stored.module = arena_printf(arena, "; passes: %s\n%s", failure->pipeline, failure->module);
  finding->target = "ir";
  finding->pass = failure->pass;
  finding->compiler = session->compiler;
  finding->flags = failure->pipeline;
  finding->evidence =
      failure->isolated ? "This pass alone goes wrong on the module below."
      : string_equal(failure->pass, "unknown")
          ? "The pipeline goes wrong, but no single step of it could be shown to."
          : "This is the first pass to go wrong in the pipeline's log. It needs the pipeline to do so.";
  if (!confirm(session, arena, &stored, finding)) return false;
  const char *output =
      failure->result.hung ? NULL : session_optimize(session, arena, failure->module, failure->pipeline);
  PUSH(arena, &finding->files, (FindingFile){"before.ll", stored.module});
  PUSH(arena, &finding->files,
       (FindingFile){"after.ll", output ? output : "; The optimizer gave no output.\n"});
  PUSH(arena, &finding->files, (FindingFile){"repro.sh", repro_script(arena, &session->tested, failure)});
  finding_complete_ir(arena, session->tested.opt, finding);
  return true;
}
