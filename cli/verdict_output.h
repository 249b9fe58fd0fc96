// Where the verdicts of `validate` and `merge` go.
#pragma once

#include "cli/options.h"
#include "cli/result_files.h"
#include "reports/verdicts.h"
#include "validator/shards.h"

// What made the target, if we did. Otherwise all is null.
typedef struct VerdictOrigin {
  const char *passes;
  Strings flags;
  const char *opt;  // null for the linked LLVM
  const char *tool; // its version
} VerdictOrigin;

typedef struct VerdictOutput {
  TextStyle style;
  ResultFiles files;
  VerdictOrigin origin;
} VerdictOutput;

// Rows for a command's table of options.
// clang-format off
#define VERDICT_OUTPUT_OPTIONS(verdicts)                                                                     \
  RESULT_FILE_OPTIONS((verdicts).files),                                                                     \
  {"quiet", NULL, "print only the failures, without traces, and the totals",                                  \
   .flag = &(verdicts).style.quiet},                                                                         \
  {"verbose", NULL, "print every function, and whole traces", .flag = &(verdicts).style.verbose}
// clang-format on

VerdictOrigin verdict_origin(Arena *arena, const Pipeline *pipeline);
VerdictOrigin verdict_origin_from_json(Arena *arena, const json_t *root);
json_t *verdicts_to_json(VerdictOrigin origin, const Validation *validation);
// Prints the text, writes the files, and returns the exit code that the verdicts call for.
ExitCode output_verdicts(Arena *arena, VerdictOutput output, const Validation *validation, Shard shard);
