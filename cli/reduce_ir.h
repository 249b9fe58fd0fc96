// The half of `vptrcheck reduce` that takes LLVM IR.
#pragma once

#include "cli/options.h"
#include "ir/load/load.h"

typedef struct ReduceIrCommand {
  const char *passes, *opt;
  Strings flags; // for opt
  Strings functions;
  const char *out; // folder for the reduced files, or null
  double seconds;  // 0 for the default
} ReduceIrCommand;

// `after` is null if there is one file.
ExitCode reduce_ir(Arena *arena, const char *before, const char *after, const ReduceIrCommand *command);
// The command has passes.
ExitCode reduce_ir_input(Arena *arena, const IrInput *input, const ReduceIrCommand *command);
