// `vptrcheck fuzz TARGET`: picks the target, and holds what the targets share.
#include "cli/fuzz.h"

#include "cli/commands.h"
#include "gate/baseline.h"
#include "support/interrupt.h"
#include "support/process/process.h"

#include <inttypes.h>

enum { DEFAULT_CORPUS_LIMIT = 3000 };

bool fuzz_parse(Arena *arena, Usage usage, int argc, char **argv, FuzzCommand *command, ExitCode *code) {
  CampaignOptions *campaign = &command->campaign;
  campaign->jobs = processor_count();
  campaign->log = stderr;
  if (!campaign->corpus_limit) campaign->corpus_limit = DEFAULT_CORPUS_LIMIT;
  const Option shared[] = {
      {"out", "DIR", "the campaign folder; an existing campaign is resumed", .string = &campaign->folder},
      {"time", "SECONDS", "stop after this long (default: run until Ctrl-C)", .seconds = &campaign->seconds},
      {"runs", "N", "stop after N programs in each job", .number = &campaign->runs, .minimum = 1},
      {"stop-after", "N", "stop after N new findings", .number = &campaign->stop_after, .minimum = 1},
      {"seed", "N", "seed of the search (default: random)", .number = &campaign->seed},
      {"j", "N", "harness processes", .number = &campaign->jobs, .minimum = 1, .maximum = 1024},
      {"baseline", "FILE", "findings that this gate baseline lists do not fail",
       .string = &command->baseline},
      {"corpus-limit", "N", "minimize the corpus when it has more inputs", .number = &campaign->corpus_limit,
       .minimum = 1},
      {"minimize", NULL, "minimize the corpus first", .flag = &campaign->minimize},
      {"libfuzzer", "FLAG", "pass a flag to libFuzzer; may be repeated",
       .strings = &campaign->libfuzzer_flags},
  };
  VEC(Option) options = {0};
  for (size_t i = 0; i < usage.option_count; i++) PUSH(arena, &options, usage.options[i]);
  for (size_t i = 0; i < COUNT_OF(shared); i++) PUSH(arena, &options, shared[i]);
  usage.options = options.items;
  usage.option_count = options.count;
  Strings operands = {0};
  if (!options_parse(arena, &usage, argc, argv, &operands, code)) return false;
  if (operands.count)
    *code = usage_error(&usage, "unexpected argument '%s'", operands.items[0]);
  else if (!campaign->folder || !*campaign->folder)
    *code = usage_error(&usage, "--out DIR is required");
  return *code == EXIT_CLEAN;
}

static void print_findings(const char *label, const Findings *findings) {
  for (size_t i = 0; i < findings->count; i++)
    printf("%s: %s\n  %s\n", label, findings->items[i].folder, findings->items[i].summary);
}

ExitCode fuzz_run(Arena *arena, FuzzCommand *command) {
  Error error;
  CampaignResult result;
  if (command->baseline &&
      !baseline_known_signatures(arena, command->baseline, &command->campaign.known, &error))
    return command_error(error.message);
  interrupts_catch();
  if (!campaign_run(arena, &command->campaign, &result, &error)) return command_error(error.message);
  print_findings("fixed", &result.fixed);
  print_findings("known", &result.known);
  print_findings(command->baseline ? "new" : "finding", &result.failing);
  printf("%" PRIu64 " programs in %.0f seconds, %" PRIu64
         " features; findings: %zu failing, %zu known, %zu fixed",
         result.stats.programs, result.stats.seconds, result.stats.features, result.failing.count,
         result.known.count, result.fixed.count);
  if (result.stats.inconclusive) printf("; %" PRIu64 " cases inconclusive", result.stats.inconclusive);
  putchar('\n');
  ExitCode code = result.futility ? command_error(result.futility) : EXIT_CLEAN;
  return result.failing.count ? EXIT_FOUND : code;
}

ExitCode command_fuzz(Arena *arena, int argc, char **argv) {
  const Usage usage = {.command = "fuzz",
                       .synopsis =
                           "vptrcheck fuzz cxx --out DIR [--cc=PATH] [--flags=FLAGS] [OPTIONS...]\n"
                           "vptrcheck fuzz ir --out DIR [--opt=PATH] [--passes=PIPELINE] [OPTIONS...]",
                       .summary = "Search for miscompilations. Each target has its own --help.",
                       .example = "vptrcheck fuzz cxx --out campaign --time 120"};
  const char *target = argc ? argv[0] : "";
  if (string_equal(target, "cxx")) return command_fuzz_cxx(arena, argc - 1, argv + 1);
  if (string_equal(target, "ir")) return command_fuzz_ir(arena, argc - 1, argv + 1);
  Strings operands = {0};
  ExitCode code;
  if (*target && *target != '-') return usage_error(&usage, "unknown target '%s'; it is cxx or ir", target);
  if (argc == 1 && !options_parse(arena, &usage, argc, argv, &operands, &code)) return code;
  return usage_error(&usage, "the first argument is the target: cxx or ir");
}
