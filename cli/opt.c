// vptrcheck opt: stands in for opt under lit. The real opt runs first, on our own streams, so that a test
// sees nothing of us unless a function is incorrect.
#include "cli/commands.h"
#include "cli/verdict_output.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "support/process/process.h"
#include "toolchain/tools.h"
#include "validator/lit/runs.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { NOT_FOUND = 127 };

typedef struct StandIn {
  const char *opt, *results;
  ValidateOptions options;
  Strings arguments;
  OptCommand command;
  Strings argv;
  int out, err; // our own streams, for the child
} StandIn;

static bool parse_request(Arena *arena, int argc, char **argv, StandIn *stand_in, ExitCode *code) {
  uint64_t unroll = DEFAULT_UNROLL;
  const Option table[] = {
      {"opt", "PATH", "the real opt", .string = &stand_in->opt},
      {"results", "DIR", "keep the JSON of each run in this folder, for `vptrcheck report`",
       .string = &stand_in->results},
      {"timeout", "SECONDS", "for one function", .seconds = &stand_in->options.strategy.timeout},
      {"unroll", "N", "iterations of each loop to cover", .number = &unroll, .minimum = 1, .maximum = 1024},
  };
  const Usage usage = {
      .command = "opt",
      .synopsis = "vptrcheck opt [--opt=PATH] [--results DIR] -- ARGUMENTS...",
      .summary = "Run opt with these arguments, and validate what it does. The output and the exit code are\n"
                 "opt's own, unless a function is incorrect: then the exit code is 1.",
      .example =
          "llvm-lit -Dopt=\"vptrcheck opt --opt=$PWD/bin/opt --results $PWD/results --\" test/Transforms",
      .options = table,
      .option_count = COUNT_OF(table)};
  if (!options_parse(arena, &usage, argc, argv, &stand_in->arguments, code)) return false;
  stand_in->options.strategy.source_unroll = stand_in->options.strategy.target_unroll = (uint32_t)unroll;
  if (!stand_in->arguments.count) *code = usage_error(&usage, "expected the arguments for opt, after --");
  return *code == EXIT_CLEAN;
}

static int become_opt(void *context) {
  const StandIn *stand_in = context;
  dup2(stand_in->out, STDOUT_FILENO);
  dup2(stand_in->err, STDERR_FILENO);
  execvp(stand_in->opt, (char *const *)stand_in->argv.items);
  fprintf(stderr, "vptrcheck: error: cannot run %s: %s\n", stand_in->opt, strerror(errno));
  return NOT_FOUND;
}

// A test that expects a crash must see one.
static ExitCode end_as(const ProcessResult *result) {
  if (result->end == PROCESS_SIGNALLED) {
    signal(result->code, SIG_DFL);
    raise(result->code);
  }
  return (ExitCode)result->code;
}

// The same run of the same module has one file, however often lit repeats it.
static const char *result_path(Arena *arena, const StandIn *stand_in, const Text *module) {
  uint64_t hash = hash_bytes(text_string(module), module->length);
  for (size_t i = 0; i < stand_in->arguments.count; i++)
    hash = hash_mix(hash, hash_string(stand_in->arguments.items[i]));
  return arena_printf(arena, "%s/%016" PRIx64 ".json", stand_in->results, hash);
}

// A test is mostly redirected to opt, and then only the descriptor knows its name.
static const char *name_of_input(Arena *arena, const OptCommand *command) {
  char path[4096];
  ssize_t length = command->input ? 0 : readlink("/proc/self/fd/0", path, sizeof path);
  return command->input               ? command->input
         : length > 0 && *path == '/' ? arena_strndup(arena, path, (size_t)length)
                                      : "<stdin>";
}

// What cannot be validated must not fail a test that opt passes.
static ExitCode validate_run(Arena *arena, const StandIn *stand_in, const Text *module) {
  const OptCommand *command = &stand_in->command;
  const Pipeline pipeline = {.passes = command->passes, .opt = stand_in->opt, .flags = command->flags};
  const char *name = name_of_input(arena, command);
  const char *path = stand_in->results ? result_path(arena, stand_in, module) : NULL;
  IrInput input;
  Validation validation;
  Error error;
  if (!ir_input_from_memory(arena, name, text_string(module), module->length, &input, &error) ||
      !validate_pipeline(arena, &input, &pipeline, &stand_in->options, &validation, &error)) {
    const char *account = arena_printf(arena, "%s: -passes=%s: %s\n", name, pipeline.passes, error.message);
    bool ok = !path || file_write_string(arena_printf(arena, "%s.not-followed", path), account, &error);
    return ok ? EXIT_CLEAN : command_error(error.message);
  }
  if (path &&
      !json_write_and_release(path, verdicts_to_json(verdict_origin(arena, &pipeline), &validation), &error))
    return command_error(error.message);
  if (validation_outcome(&validation) != RUN_FAILED) return EXIT_CLEAN;
  Text text = {.arena = arena};
  for (size_t i = 0; i < validation.functions.count; i++)
    if (validation.functions.items[i].verdict == VERDICT_INCORRECT)
      report_function(&text, &validation.functions.items[i], (TextStyle){0});
  fprintf(stderr, "vptrcheck: %s under -passes=%s:\n%s", name, pipeline.passes, text.data);
  return EXIT_FOUND;
}

static bool runs_passes(Arena *arena, StandIn *stand_in) {
  OptCommand *command = &stand_in->command;
  *command = opt_command_parse(arena, &stand_in->arguments);
  if (command->only_shows) return false;
  PassCatalog catalog;
  Error error;
  if (!command->passes && command->flags.count && pass_catalog_load(arena, stand_in->opt, &catalog, &error))
    opt_command_respell(arena, &catalog, command);
  return command->passes && *command->passes;
}

ExitCode command_opt(Arena *arena, int argc, char **argv) {
  StandIn stand_in = {.opt = DEFAULT_OPT, .options = validate_defaults(), .out = 1, .err = 2};
  stand_in.options.jobs = 1; // lit runs many tests at once
  stand_in.options.may_be_empty = stand_in.options.takes_notes = true;
  ExitCode code;
  if (!parse_request(arena, argc, argv, &stand_in, &code)) return code;
  PUSH(arena, &stand_in.argv, stand_in.opt);
  for (size_t i = 0; i < stand_in.arguments.count; i++)
    PUSH(arena, &stand_in.argv, stand_in.arguments.items[i]);
  PUSH(arena, &stand_in.argv, NULL);
  Error error;
  if (stand_in.results && !folder_create(stand_in.results, &error)) return command_error(error.message);
  const char *input =
      runs_passes(arena, &stand_in) ? stand_in.command.input ? stand_in.command.input : "-" : NULL;
  // The module is read first, since opt may write over it.
  Text module = {.arena = arena};
  if (!input || !file_read(input, IR_MAX_FILE_BYTES, &module, &error)) return (ExitCode)become_opt(&stand_in);

  interrupts_catch();
  stand_in.out = dup(STDOUT_FILENO);
  stand_in.err = dup(STDERR_FILENO);
  const ProcessOptions options = {.input = text_string(&module),
                                  .input_size = stand_in.command.input ? 0 : module.length};
  ProcessResult result;
  if (!process_call(arena, become_opt, &stand_in, &options, &result, &error))
    return command_error(error.message);
  return process_succeeded(&result) ? validate_run(arena, &stand_in, &module) : end_as(&result);
}
