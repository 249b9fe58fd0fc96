// Where the verdicts of `validate` and `merge` go.
#pragma once

#include "cli/options.h"
#include "cli/result_files.h"
#include "reports/verdicts.h"
#include "validator/shards.h"

typedef struct VerdictOutput {
  TextStyle style;
  ResultFiles files;
  const char *passes, *opt; // what made the target, if we did; a null opt is the linked LLVM
} VerdictOutput;

// Rows for a command's table of options.
// clang-format off
#define VERDICT_OUTPUT_OPTIONS(verdicts)                                                                     \
  RESULT_FILE_OPTIONS((verdicts).files),                                                                     \
  {"quiet", NULL, "print only the failures, without traces, and the totals",                                  \
   .flag = &(verdicts).style.quiet},                                                                         \
  {"verbose", NULL, "print every function, and whole traces", .flag = &(verdicts).style.verbose}
// clang-format on

// Prints the text, writes the files, and returns the exit code that the verdicts call for.
ExitCode output_verdicts(Arena *arena, VerdictOutput output, const Validation *validation, Shard shard);
