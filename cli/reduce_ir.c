#include "cli/reduce_ir.h"

#include "cli/terminal.h"
#include "fuzz/campaign/bug_report.h"
#include "fuzz/campaign/filing.h"
#include "reports/verdicts.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "toolchain/tools.h"
#include "validator/lit/regression_test.h"
#include "validator/lit/runs.h"
#include "validator/lit/script.h"
#include "validator/reduce/reduce.h"

#include <string.h>

static const double DEFAULT_SECONDS = 300;

typedef struct IrReduction {
  ValidateOptions options;
  double seconds;
  Pipeline pipeline; // without passes for a pair
  Reduced reduced;
} IrReduction;

static IrReduction reduction_for(const ReduceIrCommand *command) {
  IrReduction reduction = {
      .options = validate_defaults(),
      .seconds = command->seconds > 0 ? command->seconds : DEFAULT_SECONDS,
      .pipeline = {.passes = command->passes, .opt = command->opt, .flags = command->flags}};
  reduction.options.functions = command->functions;
  return reduction;
}

static bool reduce_input(Arena *arena, const IrInput *input, IrReduction *reduction, Error *error) {
  return reduce_module(arena, input, &reduction->pipeline, &reduction->options, reduction->seconds,
                       &reduction->reduced, error);
}

// Takes the first run of the test that fails. Without one, the result is the worst of all.
static bool reduce_test(Arena *arena, const IrInput *test, IrReduction *reduction, Error *error) {
  TestedOpt tested;
  OptRuns runs = {0};
  if (!tested_opt_open(arena, &reduction->pipeline, &tested, error)) return false;
  runs_read(arena, test->path, test->data, &tested.catalog, &runs);
  FunctionResult worst = {.verdict = VERDICT_CORRECT};
  bool followed = false;
  error_set(error, "%s: no RUN line can be followed; `vptrcheck validate` says why", test->path);
  for (size_t i = 0; i < runs.count; i++) {
    IrInput input;
    if (runs.items[i].status == LINE_SKIPPED) continue;
    bool ok = runs.items[i].status == LINE_FOLLOWED &&
              run_prepare(arena, &runs.items[i], &tested, &input, &reduction->pipeline, error) &&
              reduce_input(arena, &input, reduction, error);
    if (ok && reduction->reduced.before) return true;
    followed |= ok;
    if (!ok || !verdict_is_proof(reduction->reduced.result.verdict)) worst.verdict = VERDICT_UNKNOWN;
  }
  reduction->reduced = (Reduced){.result = worst};
  return followed;
}

static bool run(Arena *arena, const char *before, const char *after, IrReduction *reduction, Error *error) {
  IrInput inputs[2];
  Pipeline *pipeline = &reduction->pipeline;
  if (after && (pipeline->passes || pipeline_opt(pipeline)))
    return error_set(error, "--passes, --opt and flags for opt take one file, not two");
  if (!ir_input_for_tool(arena, before, pipeline->opt, &inputs[0], error) ||
      (after && !ir_input_from_file(arena, after, &inputs[1], error)))
    return false;
  if (!after && !pipeline->passes) pipeline->passes = pipeline_named_in(arena, &inputs[0]);
  if (pipeline->passes) return reduce_input(arena, &inputs[0], reduction, error);
  if (!after && !inputs[0].is_bitcode && !strstr(inputs[0].data, "@tgt") &&
      script_calls_opt(arena, inputs[0].data))
    return reduce_test(arena, &inputs[0], reduction, error);
  if (pipeline_opt(pipeline)) return error_set(error, "--opt and flags for opt need --passes");
  return reduce_pair(arena, &inputs[0], after ? &inputs[1] : NULL, &reduction->options, reduction->seconds,
                     &reduction->reduced, error);
}

static const char *as_llvm_prints(Arena *arena, const char *module) {
  const IrInput input = ir_text_input("", module);
  IrInput output;
  Error ignored;
  return pipeline_output(arena, &input, &(Pipeline){.passes = "verify"}, &output, &ignored) ? output.data
                                                                                            : module;
}

// A pair does not say what made it, so its test runs the whole of -O2 until the user says better.
static const char *test_of_pair(Arena *arena, const Reduced *reduced) {
  const RegressionCase item = {.arguments = "-passes='default<O2>'",
                               .remark = "Put the passes that made the pair into the line above.",
                               .module = reduced->before,
                               .before = as_llvm_prints(arena, reduced->before),
                               .after = as_llvm_prints(arena, reduced->after),
                               .failure = &reduced->result};
  return regression_test_write(arena, &item);
}

static void add_filing(Arena *arena, const IrReduction *reduction, Finding *finding) {
  const Reduced *reduced = &reduction->reduced;
  const char *opt = pipeline_opt(&reduction->pipeline);
  const Pipeline pipeline = {.passes = reduced->passes, .opt = opt, .flags = reduction->pipeline.flags};
  Error ignored;
  Finding draft = {.target = "ir",
                   .pass = reduced->result.pass ? reduced->result.pass : "unknown",
                   .compiler = opt ? tool_version(arena, opt, &ignored) : linked_llvm_version(arena)};
  finding_describe_verdict(arena, &reduced->result, &draft);
  if (!finding_add_lit_test(arena, reduced->before, &pipeline, &draft)) return;
  finding_try_opt_releases(arena, reduced->before, &pipeline, &draft);
  finding_set_file(arena, finding, "test.ll", finding_file(&draft, "test.ll"));
  finding_set_file(arena, finding, "report.md", bug_report_draft(arena, &draft));
}

static bool store(Arena *arena, const char *folder, const IrReduction *reduction, Error *error) {
  const Reduced *reduced = &reduction->reduced;
  Finding stored = {0};
  finding_set_file(arena, &stored, reduced->after ? "before.ll" : "reduced.ll", reduced->before);
  if (reduced->after) {
    finding_set_file(arena, &stored, "after.ll", reduced->after);
    finding_set_file(arena, &stored, "test.ll", test_of_pair(arena, reduced));
  } else if (reduced->passes) {
    add_filing(arena, reduction, &stored);
  }
  bool ok = folder_create(folder, error);
  for (size_t i = 0; ok && i < stored.files.count; i++)
    ok = file_write_string(path_join(arena, folder, stored.files.items[i].name),
                           stored.files.items[i].contents, error);
  return ok;
}

static ExitCode conclude(Arena *arena, const char *name, const char *out, const IrReduction *reduction) {
  const Reduced *reduced = &reduction->reduced;
  Error error;
  if (!reduced->before && !interrupt_check(&error))
    return command_error(arena_printf(arena, "%s: not reduced: %s", name, error.message));
  if (!reduced->before) {
    fprintf(stderr, "%s: no function is incorrect; there is nothing to reduce\n", name);
    return verdict_is_proof(reduced->result.verdict) ? EXIT_CLEAN : EXIT_UNDECIDED;
  }
  if (reduced->after)
    printf("; before.ll\n%s\n; after.ll\n%s", reduced->before, reduced->after);
  else
    fputs(reduced->before, stdout);
  fflush(stdout);
  Text report = {.arena = arena};
  report_function(&report, &reduced->result,
                  (TextStyle){.colour = terminal_wants_colour(stderr), .quiet = true});
  fprintf(stderr, "%s: reduced in %zu trials\n%s", name, reduced->attempts, report.data);
  return !out || store(arena, out, reduction, &error) ? EXIT_FOUND : command_error(error.message);
}

ExitCode reduce_ir(Arena *arena, const char *before, const char *after, const ReduceIrCommand *command) {
  IrReduction reduction = reduction_for(command);
  Error error;
  return run(arena, before, after, &reduction, &error) ? conclude(arena, before, command->out, &reduction)
                                                       : command_error(error.message);
}

ExitCode reduce_ir_input(Arena *arena, const IrInput *input, const ReduceIrCommand *command) {
  IrReduction reduction = reduction_for(command);
  Error error;
  return reduce_input(arena, input, &reduction, &error)
             ? conclude(arena, input->path, command->out, &reduction)
             : command_error(error.message);
}
