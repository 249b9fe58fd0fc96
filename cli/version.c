#include "cli/commands.h"
#include "encoder/solver/solver.h"

#include <llvm-c/Core.h>
#include <stdio.h>

ExitCode command_version(Arena *arena, int argc, char **argv) {
  const Usage usage = {.command = "version",
                       .synopsis = "vptrcheck --version",
                       .summary = "Print the versions of vptrcheck and of the libraries that it runs on.",
                       .example = "vptrcheck --version"};
  Strings operands = {0};
  ExitCode code;
  if (!options_parse(arena, &usage, argc, argv, &operands, &code)) return code;
  unsigned major, minor, patch;
  LLVMGetVersion(&major, &minor, &patch);
  printf("vptrcheck %s\nLLVM %u.%u.%u\nZ3 %s\n", VPTRCHECK_VERSION, major, minor, patch, solver_version());
  return EXIT_CLEAN;
}
