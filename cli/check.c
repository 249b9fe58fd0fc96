// vptrcheck check: can this project turn the flag on?
#include "check/check.h"
#include "cli/answer_output.h"
#include "cli/commands.h"
#include "cli/terminal.h"
#include "ir/load/newer_bitcode.h"
#include "support/interrupt.h"
#include "toolchain/tools.h"

#include <inttypes.h>

enum { DEFAULT_CACHE_MEGABYTES = 1000, MOST_JOBS = 512, MOST_UNROLLING = 1024, MOST_MEGABYTES = 1 << 24 };

typedef struct Request {
  CheckOptions options;
  AnswerOutput output;
  const char *lto, *shard, *cache;
  bool skips_cache;
  uint64_t cache_megabytes, unroll, jobs;
  double timeout;
  Progress progress;
} Request;

static const char *apply_words(Request *request) {
  static const char *const LTO_NAMES[] = {[LTO_NONE] = "none", [LTO_THIN] = "thin", [LTO_FULL] = "full"};
  CheckOptions *options = &request->options;
  for (size_t i = 0; request->lto && i < COUNT_OF(LTO_NAMES); i++)
    if (string_equal(request->lto, LTO_NAMES[i])) options->lto = (Lto)i, options->chooses_lto = true;
  if (request->lto && !options->chooses_lto) return "--lto takes thin, full or none";
  if (request->shard && !shard_parse(request->shard, &options->shard))
    return "--shard takes I/N, with I from 1 to N";
  if (request->shard && request->output.baseline)
    return "give --baseline to `vptrcheck merge`, not to a shard";
  if (request->cache && request->skips_cache) return "--cache and --no-cache do not go together";
  if (options->run && !*options->run) return "--run needs a command";
  options->proofs.hurries_among_many = request->timeout == 0;
  if (request->timeout > 0) options->proofs.strategy.timeout = request->timeout;
  options->proofs.jobs = (uint32_t)request->jobs;
  options->proofs.strategy.source_unroll = options->proofs.strategy.target_unroll = (uint32_t)request->unroll;
  return NULL;
}

static bool parse_request(Arena *arena, int argc, char **argv, Request *request, ExitCode *code) {
  CheckOptions *options = &request->options;
  const Option table[] = {
      {"p", "BUILD", "the folder with compile_commands.json, or that file", .string = &options->build},
      {"cc", "PATH", "the clang++ under test", .string = &options->cc},
      {"plugin", "FILE", "the recorder of steps, built for the LLVM of --cc", .string = &options->plugin},
      {"lto", "KIND", "thin or full also validates the link; the default is what the project does",
       .string = &request->lto},
      {"run", "COMMAND", "build and test with run-time checks; the command gets them as $CXX",
       .string = &options->run},
      {"no-gain", NULL, "do not count what the flag gains", .flag = &options->skips_gain},
      {"time", "SECONDS", "for the whole run; functions that use groups go first",
       .seconds = &options->seconds},
      {"timeout", "SECONDS", "for one step (default 1 to 10: the more steps, the less)",
       .seconds = &request->timeout},
      {"unroll", "N", "iterations of each loop to cover", .number = &request->unroll, .minimum = 1,
       .maximum = MOST_UNROLLING},
      {"storage-reuse", NULL, "let a store give its bytes a new type, as placement new does",
       .flag = &options->proofs.strategy.reuses_storage},
      {"memory", "MB", "for one proof", .number = &options->proofs.memory_megabytes, .minimum = 1,
       .maximum = MOST_MEGABYTES},
      {"j", "N", "workers", .number = &request->jobs, .minimum = 1, .maximum = MOST_JOBS},
      {"shard", "I/N", "check only part I of N, for `vptrcheck merge`", .string = &request->shard},
      {"cache", "DIR", "where to keep results (default ~/.cache/vptrcheck)", .string = &request->cache},
      {"cache-size", "MB", "the most that the cache keeps", .number = &request->cache_megabytes, .minimum = 1,
       .maximum = MOST_MEGABYTES},
      {"no-cache", NULL, "neither read nor write the cache", .flag = &request->skips_cache},
      {"steps", "DIR", "write each wrong step as a small pair", .string = &options->step_folder},
      ANSWER_OUTPUT_OPTIONS(request->output),
  };
  const Usage usage = {
      .command = "check",
      .synopsis = "vptrcheck check -p BUILD [FILE...]",
      .summary = "Tell whether a project can turn on -fstrict-vtable-pointers, and what it would gain.\n"
                 "Each C++ file of compile_commands.json, or each that is named or lies in a named folder,\n"
                 "is compiled with the flag and linted, and each step of the optimizer is validated.",
      .example = "cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON\n"
                 "vptrcheck check -p build --html check.html\n"
                 "vptrcheck check -p build --run 'cmake -B checked && cmake --build checked && ctest "
                 "--test-dir checked'",
      .options = table,
      .option_count = COUNT_OF(table)};
  if (!options_parse(arena, &usage, argc, argv, &options->selection, code)) return false;
  const char *mistake = apply_words(request);
  if (mistake) *code = usage_error(&usage, "%s", mistake);
  options->cc = tool_anchor(arena, options->cc);
  return !mistake;
}

static void show_progress(void *context, const CheckProgress *state) {
  const double most_seconds_shown = 120;
  if (!progress_begin_line(context)) return;
  fputs(state->stage, stderr);
  if (state->files > 1) fprintf(stderr, ", %zu of %zu files", state->files_done, state->files);
  if (state->steps) fprintf(stderr, ", %" PRIu64 " steps", state->steps);
  if (state->seconds_left > most_seconds_shown)
    fprintf(stderr, ", about %.0f min left", state->seconds_left / 60);
  else if (state->seconds_left >= 0)
    fprintf(stderr, ", about %.0f s left", state->seconds_left);
  progress_end_line(context);
}

// Only a cache that was asked for has to work.
static bool open_cache(Arena *arena, Request *request, Error *error) {
  const char *folder = request->cache ? request->cache : cache_default_folder(arena);
  if (request->skips_cache || !folder ||
      cache_open(arena, folder, request->cache_megabytes << 20, &request->options.cache, error))
    return true;
  if (!request->cache) fprintf(stderr, "vptrcheck: warning: no results are kept: %s\n", error->message);
  return !request->cache;
}

ExitCode command_check(Arena *arena, int argc, char **argv) {
  Request request = {.options = {.build = ".", .cc = DEFAULT_CXX, .proofs = validate_defaults()},
                     .cache_megabytes = DEFAULT_CACHE_MEGABYTES,
                     .unroll = DEFAULT_UNROLL,
                     .progress = progress_start("")};
  CheckOptions *options = &request.options;
  request.jobs = options->proofs.jobs;
  ExitCode code;
  Error error;
  if (!parse_request(arena, argc, argv, &request, &code)) return code;
  newer_tools_expect_beside(arena, request.options.cc);
  if (!answer_output_prepare(arena, &request.output, &error) || !open_cache(arena, &request, &error))
    return command_error(error.message);
  if (!request.output.verdicts.style.quiet) options->progress = show_progress;
  options->context = &request.progress;
  interrupts_catch();
  ProjectAnswer answer;
  bool ok = check_project(arena, options, &answer, &options->shard.job, &error);
  progress_end(&request.progress);
  if (!ok) return command_error(error.message);
  return output_answer(arena, &request.output, &answer, options->shard, !options->selection.count);
}
