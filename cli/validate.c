// vptrcheck validate: two files, one file with @src and @tgt, one file and a pipeline, or lit tests.
#include "cli/commands.h"
#include "cli/terminal.h"
#include "cli/validate_tests.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "validator/pipeline/pipeline.h"

typedef struct Request {
  ValidateOptions options;
  Pipeline pipeline;
  VerdictOutput output;
  const char *shard_option;
  Shard shard;
  Strings files;
  bool are_tests;
  const char *base_opt;
  Progress progress;
} Request;

// Options that need converting before they fit a Request.
typedef struct Numbers {
  uint64_t unroll, source_unroll, target_unroll, jobs, solver_milliseconds, llvm_version;
  double timeout;
} Numbers;

static const char *check_tests_request(const Request *request) {
  const ValidateOptions *options = &request->options;
  if (request->shard_option || request->pipeline.output || options->strategy.dump_smt ||
      options->strategy.dump_proof || options->source_name || options->target_name)
    return "--shard, --output, --dump-smt, --dump-proof, --src-fn and --tgt-fn take one module, not tests";
  return NULL;
}

static const char *check_files_request(const Request *request) {
  const Pipeline *pipeline = &request->pipeline;
  if (request->files.count < 2) return NULL;
  if (pipeline->passes) return "--passes takes one file, not two, unless --tests says that they are no pair";
  if (pipeline->opt || pipeline->each_pass || pipeline->output)
    return "--opt, --each-pass and --output need one file and --passes";
  return pipeline->flags.count ? "flags after -- are for opt, which does not run on a pair" : NULL;
}

static const char *check_request(Request *request) {
  const Pipeline *pipeline = &request->pipeline;
  if (!request->files.count) return "expected one file or two, or lit tests";
  request->are_tests = request->are_tests || request->base_opt ||
                       operands_are_tests(&request->files, pipeline, &request->options);
  const char *mistake = request->are_tests ? check_tests_request(request) : check_files_request(request);
  if (mistake) return mistake;
  if (pipeline->passes && !*pipeline->passes) return "--passes needs a pipeline, such as 'gvn'";
  if (pipeline->passes && (request->options.source_name || request->options.target_name))
    return "--src-fn and --tgt-fn do not go with --passes; use --func";
  if (!pipeline->each_pass && (pipeline->steps.dump_folder || pipeline->steps.sample || pipeline->plugin))
    return "--dump-steps, --sample-steps and --plugin need --each-pass";
  if (pipeline->plugin && !pipeline->opt) return "--plugin needs --opt";
  if (request->shard_option && !shard_parse(request->shard_option, &request->shard))
    return "--shard takes I/N, with I from 1 to N";
  return NULL;
}

static void apply_numbers(const Numbers *numbers, ValidateOptions *options) {
  options->strategy.source_unroll =
      (uint32_t)(numbers->source_unroll ? numbers->source_unroll : numbers->unroll);
  options->strategy.target_unroll =
      (uint32_t)(numbers->target_unroll ? numbers->target_unroll : numbers->unroll);
  options->jobs = (uint32_t)numbers->jobs;
  options->llvm_version = (unsigned)numbers->llvm_version;
  double timeout =
      numbers->solver_milliseconds ? (double)numbers->solver_milliseconds / 1000 : numbers->timeout;
  options->hurries_among_many = timeout == 0;
  if (timeout > 0) options->strategy.timeout = timeout;
}

static bool parse_request(Arena *arena, int argc, char **argv, Request *request, ExitCode *code) {
  enum { MOST_UNROLLING = 1024, MOST_JOBS = 512, MOST_MEGABYTES = 1 << 24, MOST_MILLISECONDS = 2000000000 };
  ValidateOptions *options = &request->options;
  Pipeline *pipeline = &request->pipeline;
  Numbers numbers = {.unroll = DEFAULT_UNROLL, .jobs = options->jobs};
  bool always_on;
  const Option table[] = {
      {"passes", "PIPELINE", "optimize FILE with this pipeline, and validate the result",
       .string = &pipeline->passes},
      {"each-pass", NULL, "validate every step of the pipeline, and name the first wrong pass",
       .flag = &pipeline->each_pass},
      {"opt", "PATH", "run this opt (14 or later) instead of the built-in LLVM", .string = &pipeline->opt},
      {"base-opt", "PATH", "list what this opt and --opt optimize differently, and the verdicts that changed",
       .string = &request->base_opt},
      {"tests", NULL, "the files are lit tests, even if they look like a pair", .flag = &request->are_tests},
      {"llvm-version", "N", "follow the rules of this release, whatever the files or the opt say",
       .number = &numbers.llvm_version, .minimum = 1, .maximum = 999},
      {"steps", "DIR", "where --each-pass writes each wrong step as a small pair",
       .string = &pipeline->steps.wrong_folder},
      {"dump-steps", "DIR", "write each step that is not correct as a pair, or each step of a sample",
       .string = &pipeline->steps.dump_folder},
      {"sample-steps", "N", "decide only N steps, chosen at random", .number = &pipeline->steps.sample,
       .minimum = 1, .maximum = UINT32_MAX},
      {"plugin", "FILE", "the recorder of steps, built for the LLVM of --opt", .string = &pipeline->plugin},
      {"output", "FILE", "keep the optimized module", .output = &pipeline->output, .writes_ir = true},
      {"lto", NULL, "the optimizer saw the whole program, and may internalize what it exports",
       .flag = &options->at_link_time},
      {"func", "NAME", "only this function, by symbol or C++ name; may be repeated",
       .strings = &options->functions},
      {"unroll", "N", "iterations of each loop to cover", .number = &numbers.unroll, .minimum = 1,
       .maximum = MOST_UNROLLING},
      {"storage-reuse", NULL, "let a store give its bytes a new type, as placement new does",
       .flag = &options->strategy.reuses_storage},
      {"timeout", "SECONDS",
       "for one function or step (default 10; 3 among more than 100, 1 among more than 1000 steps)",
       .seconds = &numbers.timeout},
      {"memory", "MB", "for one worker, on top of the modules", .number = &options->memory_megabytes,
       .minimum = 1, .maximum = MOST_MEGABYTES},
      {"j", "N", "workers", .number = &numbers.jobs, .minimum = 1, .maximum = MOST_JOBS},
      {"shard", "I/N", "decide only part I of N, for `vptrcheck merge`", .string = &request->shard_option},
      VERDICT_OUTPUT_OPTIONS(request->output),
      {"dump-smt", "DIR", "write the solver's queries", .string = &options->strategy.dump_smt},
      {"dump-proof", "DIR", "write each proof's events, facts and obligations",
       .string = &options->strategy.dump_proof},
      {"src-fn", "NAME", "as in alive-tv: the source function, instead of @src",
       .string = &options->source_name},
      {"tgt-fn", "NAME", "as in alive-tv: the target function, instead of @tgt",
       .string = &options->target_name},
      {"src-unroll", "N", "as in alive-tv: --unroll for the source alone", .number = &numbers.source_unroll,
       .maximum = MOST_UNROLLING},
      {"tgt-unroll", "N", "as in alive-tv: --unroll for the target alone", .number = &numbers.target_unroll,
       .maximum = MOST_UNROLLING},
      {"smt-to", "MS", "as in alive-tv: --timeout in milliseconds", .number = &numbers.solver_milliseconds,
       .maximum = MOST_MILLISECONDS},
      {"disable-undef-input", NULL, "as in alive-tv; always on", .flag = &always_on},
  };
  const Usage usage = {
      .command = "validate",
      .synopsis =
          "vptrcheck validate BEFORE AFTER              functions paired by name\n"
          "vptrcheck validate FILE                      @src against @tgt, @src_x against @tgt_x\n"
          "vptrcheck validate FILE --passes=PIPELINE    FILE against its optimized self\n"
          "vptrcheck validate TEST... [-- FLAGS...]     lit tests, or folders of them, by their RUN lines",
      .summary = "Prove that each function of the target refines its source, or show a counterexample.\n"
                 "Files are LLVM IR, as text or bitcode; - is standard input. Flags after -- go to opt.",
      .example = "vptrcheck validate before.ll after.ll\n"
                 "vptrcheck validate module.ll --passes='default<O2>' --each-pass\n"
                 "vptrcheck validate llvm/test/Transforms/GVN --opt=new/bin/opt --base-opt=old/bin/opt",
      .options = table,
      .option_count = COUNT_OF(table)};
  pipeline->flags = options_take_tool_flags(arena, &argc, argv);
  if (!options_parse(arena, &usage, argc, argv, &request->files, code)) return false;
  const char *mistake = check_request(request);
  if (mistake) *code = usage_error(&usage, "%s", mistake);
  apply_numbers(&numbers, options);
  if (options->source_name && !options->target_name)
    options->target_name = request->files.count == 2 ? options->source_name : "tgt";
  if (options->target_name && !options->source_name)
    options->source_name = request->files.count == 2 ? options->target_name : "src";
  return !mistake;
}

static bool validate_one_file(Arena *arena, Request *request, Validation *validation, Error *error) {
  IrInput input;
  Pipeline *pipeline = &request->pipeline;
  if (!ir_input_for_tool(arena, request->files.items[0], pipeline->opt, &input, error)) return false;
  if (!pipeline->passes && !request->options.source_name) pipeline->passes = pipeline_named_in(arena, &input);
  if (pipeline->passes)
    return validate_pipeline(arena, &input, pipeline, &request->options, validation, error);
  if (pipeline->opt || pipeline->each_pass || pipeline->output)
    return error_set(error, "--opt, --each-pass and --output need --passes");
  if (pipeline->flags.count) return error_set(error, "flags after -- are for opt, and need --passes");
  return validate_inputs(arena, &input, NULL, &request->options, validation, error);
}

static void show_steps(void *context, size_t done, size_t total) {
  progress_update_unit(&((Request *)context)->progress, "steps", done, total);
}

// Only steps from an optimizer's log come without a total.
static void show_proofs(void *context, size_t done, size_t total) {
  progress_update_unit(&((Request *)context)->progress, total ? "proofs" : "steps", done, total);
}

static bool is_in_shard(void *request, const char *name) {
  return shard_holds(((const Request *)request)->shard, name);
}

static bool run(Arena *arena, Request *request, Validation *validation, Error *error) {
  const char **files = request->files.items;
  const char *dumps[] = {request->options.strategy.dump_smt, request->options.strategy.dump_proof};
  for (size_t i = 0; i < COUNT_OF(dumps); i++)
    if (dumps[i] && !folder_create(dumps[i], error)) return false;
  request->progress = progress_start("proofs");
  request->options.context = request->pipeline.steps.context = request;
  if (!request->output.style.quiet) {
    request->options.progress = show_proofs;
    request->pipeline.steps.progress = show_steps;
  }
  if (request->shard.count) {
    request->options.selects = is_in_shard;
    request->options.may_be_empty = request->options.all_failures = true;
    if (!shard_name_job(&request->shard, &request->files, &request->pipeline, &request->options, error))
      return false;
  }
  bool ok = request->files.count == 2
                ? validate_files(arena, files[0], files[1], &request->options, validation, error)
                : validate_one_file(arena, request, validation, error);
  progress_end(&request->progress);
  return ok;
}

ExitCode command_validate(Arena *arena, int argc, char **argv) {
  Request request = {.options = validate_defaults(), .pipeline.steps.wrong_folder = "vptrcheck-steps"};
  ExitCode code;
  if (!parse_request(arena, argc, argv, &request, &code)) return code;
  interrupts_catch();
  request.options.takes_notes = true;
  if (request.are_tests)
    return validate_tests(arena,
                          (SuiteOptions){.paths = request.files,
                                         .pipeline = request.pipeline,
                                         .base_opt = request.base_opt,
                                         .validate = request.options},
                          &request.output);
  Validation validation;
  Error error;
  if (!run(arena, &request, &validation, &error)) return command_error(error.message);
  if (request.output.files.json) request.output.origin = verdict_origin(arena, &request.pipeline);
  return output_verdicts(arena, request.output, &validation, request.shard);
}
