#include "cli/fuzz.h"
#include "toolchain/cxx_build.h"
#include "toolchain/tools.h"

ExitCode command_fuzz_cxx(Arena *arena, int argc, char **argv) {
  const char *cc = DEFAULT_CXX, *flags = NULL, *sabotage_word = NULL;
  const Option options[] = {
      {"cc", "PATH", "the compiler under test: any clang from 13 on", .string = &cc},
      {"flags", "FLAGS", "its flags, in place of the default mix of flag sets", .string = &flags},
      {"sabotage", "KIND", "no-strip or no-launder: delete those calls before optimization",
       .string = &sabotage_word},
  };
  const Usage usage = {
      .command = "fuzz cxx",
      .synopsis =
          "vptrcheck fuzz cxx --out DIR [--cc=PATH] [--flags=FLAGS] [--time SECONDS] [--seed N] [-j N]",
      .summary =
          "Compile and run well-defined C++ programs, and store those that go wrong, reduced and blamed.",
      .example = "vptrcheck fuzz cxx --out campaign --time 120",
      .options = options,
      .option_count = COUNT_OF(options)};
  FuzzCommand command = {.campaign.target = "cxx"};
  CampaignOptions *campaign = &command.campaign;
  ExitCode code;
  if (!fuzz_parse(arena, usage, argc, argv, &command, &code)) return code;
  Error error;
  Sabotage sabotage = SABOTAGE_NONE;
  if (sabotage_word && !sabotage_parse(sabotage_word, &sabotage, &error))
    return usage_error(&usage, "%s", error.message);
  campaign->tools.cc = cc = tool_anchor(arena, cc);
  if (!(campaign->compiler = tool_version(arena, cc, &error))) return command_error(error.message);
  PUSH(arena, &campaign->environment, arena_printf(arena, "VPTRCHECK_CC=%s", cc));
  // A blank stands for no flags at all, where an empty setting would mean the default mix.
  PUSH(arena, &campaign->environment,
       arena_printf(arena, "VPTRCHECK_FLAGS=%s",
                    !flags   ? ""
                    : *flags ? flags
                             : " "));
  PUSH(arena, &campaign->environment, arena_printf(arena, "VPTRCHECK_SABOTAGE=%s", sabotage_name(sabotage)));
  return fuzz_run(arena, &command);
}
