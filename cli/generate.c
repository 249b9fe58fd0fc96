#include "fuzz/cxx/generate.h"
#include "cli/commands.h"
#include "fuzz/cxx/selftest.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/interrupt.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct Check {
  const char *cc, *flags, *sabotage;
  uint64_t count;
  bool alone, headers;
} Check;

static ExitCode check_programs(Arena *arena, const Check *check, uint64_t first) {
  interrupts_catch();
  Error error;
  const char *scratch = folder_create_temporary(arena, &error);
  if (!scratch) return command_error(error.message);
  Toolchain toolchain;
  const Batch batch = {&toolchain, check->flags, .observe = !check->headers, .quick_back_end = true,
                       .real_headers = check->headers};
  Seeds failed = {0};
  Sabotage sabotage;
  bool ok = sabotage_parse(check->sabotage, &sabotage, &error) &&
            toolchain_open(arena, check->cc, sabotage, scratch, &toolchain, &error) &&
            toolchain_probe(arena, &toolchain, check->flags, &error) &&
            selftest_run(arena, &batch, check->alone, first, check->count, &failed, &error);
  path_remove_tree(scratch);
  if (!ok) return command_error(error.message);
  for (size_t i = 0; i < failed.count; i++) printf("seed %" PRIu64 " fails\n", failed.items[i]);
  printf("%" PRIu64 " programs, %zu failed, %.1f per CPU second\n", check->count, failed.count,
         (double)check->count / clock_cpu());
  return failed.count ? EXIT_FOUND : EXIT_CLEAN;
}

ExitCode command_generate(Arena *arena, int argc, char **argv) {
  uint64_t seed = 1;
  bool stale = false, expected = false;
  Check check = {.cc = DEFAULT_CXX, .flags = "-O0", .sabotage = "none"};
  const Option options[] = {
      {"seed", "N", "which program", .number = &seed},
      {"stale", NULL, "put in one virtual call through a stale pointer", .flag = &stale},
      {"expected", NULL, "print the program's output, not its source", .flag = &expected},
      {"check", "N", "build and run the programs of N seeds, and compare their output",
       .number = &check.count, .minimum = 1},
      {"cc", "PATH", "the compiler for --check; may be g++", .string = &check.cc},
      {"flags", "FLAGS", "its flags", .string = &check.flags},
      {"sabotage", "KIND", "no-strip or no-launder, as for 'fuzz cxx'", .string = &check.sabotage},
      {"headers", NULL, "batch with the real standard headers, and without feedback", .flag = &check.headers},
      {"alone", NULL, "build each program by itself, not in batches", .flag = &check.alone},
  };
  const Usage usage = {
      .command = "generate",
      .synopsis = "vptrcheck generate [--seed N] [--stale] [--expected]\n"
                  "vptrcheck generate [--seed N] --check N [--cc=PATH] [--flags=FLAGS]",
      .summary = "Print one of the well-defined C++ programs that 'fuzz cxx' starts from, or test many.",
      .example = "vptrcheck generate --seed 7 > program.cpp",
      .options = options,
      .option_count = COUNT_OF(options)};
  Strings operands = {0};
  ExitCode code;
  if (!options_parse(arena, &usage, argc, argv, &operands, &code)) return code;
  if (operands.count) return usage_error(&usage, "unexpected argument '%s'", operands.items[0]);
  if (check.count && (stale || expected))
    return usage_error(&usage, "--check goes with neither --stale nor --expected");
  if (check.count) return check_programs(arena, &check, seed);
  GeneratedProgram program = generate_source(arena, seed, stale);
  fputs(expected ? program.output : program.source, stdout);
  return EXIT_CLEAN;
}
