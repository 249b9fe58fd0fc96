#include "audit/wrapper/wrapper.h"
#include "cli/commands.h"
#include "support/interrupt.h"
#include "support/text.h"

#include <stdlib.h>

static const char *setting(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

// Every argument is clang's, so our own settings come from the environment.
ExitCode command_cxx(Arena *arena, int argc, char **argv) {
  const Usage usage = {
      .command = "c++",
      .synopsis = "vptrcheck c++ CLANG_ARGUMENTS...",
      .summary = "Compile and link like clang++, with run-time checks for stale vtable pointers.\n\n"
                 "Environment of the build:\n"
                 "  VPTRCHECK_CXX            the clang++ whose IR is checked\n"
                 "  VPTRCHECK_RUNTIME        the path of libvptrcheck_rt.a\n\n"
                 "Environment of the checked program:\n"
                 "  VPTRCHECK_HALT=1         stop at the first report\n"
                 "  VPTRCHECK_REPORTS=DIR    also write each report to DIR, as JSON\n"
                 "  VPTRCHECK_EXIT_CODE=N    the exit code after a report (default 1)",
      .example = "vptrcheck c++ -O2 program.cpp -o program && ./program\n"
                 "CXX=vptrcheck-c++ cmake -B checked"};
  Strings arguments = {0};
  ExitCode code;
  if (argc == 0) return usage_error(&usage, "no input files");
  bool wants_help = argc == 1 && (string_equal(argv[0], "--help") || string_equal(argv[0], "-h"));
  if (wants_help && !options_parse(arena, &usage, argc, argv, &arguments, &code)) return code;

  for (int i = 0; i < argc; i++) PUSH(arena, &arguments, argv[i]);
  const WrapperOptions options = {.compiler = setting("VPTRCHECK_CXX"),
                                  .runtime = setting("VPTRCHECK_RUNTIME")};
  int compiler_code = 0;
  Error error;
  interrupts_catch();
  if (!wrapper_run(arena, &options, &arguments, &compiler_code, &error)) return command_error(error.message);
  return compiler_code ? EXIT_FOUND : EXIT_CLEAN;
}
