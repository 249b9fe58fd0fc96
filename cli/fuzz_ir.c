// `vptrcheck fuzz ir`: options in, settings for the harness out.
#include "cli/fuzz.h"

#include "fuzz/ir/session.h"
#include "support/file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// A stored repro.sh names the opt, and may run in any folder.
static const char *absolute(Arena *arena, const char *program) {
  char *here = program && program[0] != '/' && strchr(program, '/') ? realpath(".", NULL) : NULL;
  if (here) program = path_join(arena, here, program);
  free(here);
  return program;
}

static void add_setting(Arena *arena, CampaignOptions *campaign, const char *name, const char *value) {
  PUSH(arena, &campaign->environment, arena_printf(arena, "%s=%s", name, value ? value : ""));
}

ExitCode command_fuzz_ir(Arena *arena, int argc, char **argv) {
  TestedOptimizer tested = {.seconds = DEFAULT_OPTIMIZER_SECONDS};
  const char *passes = NULL;
  uint64_t prove_every = DEFAULT_PROVE_EVERY;
  const Option options[] = {
      {"opt", "PATH", "the opt to test, 14 or later (default: the LLVM that vptrcheck links)",
       .string = &tested.opt},
      {"passes", "PIPELINE", "run only this pipeline (default: a mix of passes and pipelines)",
       .string = &passes},
      {"timeout", "SECONDS", "an optimizer that takes longer on one case hangs", .seconds = &tested.seconds},
      {"prove-every", "N", "also give one case in N to the solver; 0 for none", .number = &prove_every},
  };
  const Usage usage = {
      .command = "fuzz ir",
      .synopsis = "vptrcheck fuzz ir --out DIR [--opt=PATH] [--passes=PIPELINE] [OPTIONS...]",
      .summary = "Generate IR, optimize it, and keep one reduced case for each way that goes wrong.",
      .example = "vptrcheck fuzz ir --out campaign --passes=gvn --time 120",
      .options = options,
      .option_count = COUNT_OF(options)};
  FuzzCommand command = {.campaign = {.target = "ir", .corpus_limit = 10000}};
  ExitCode code;
  if (!fuzz_parse(arena, usage, argc, argv, &command, &code)) return code;
  if (passes && !*passes) return usage_error(&usage, "--passes is empty");

  Error error;
  CampaignOptions *campaign = &command.campaign;
  campaign->tools.opt = tested.opt = absolute(arena, tested.opt);
  campaign->compiler = tested_optimizer_identify(arena, &tested, &error);
  if (!campaign->compiler) return command_error(error.message);
  add_setting(arena, campaign, SETTING_OPT, tested.opt);
  add_setting(arena, campaign, SETTING_PASSES, passes);
  add_setting(arena, campaign, SETTING_TIMEOUT, arena_printf(arena, "%g", tested.seconds));
  add_setting(arena, campaign, SETTING_PROVE, arena_printf(arena, "%" PRIu64, prove_every));
  return fuzz_run(arena, &command);
}
