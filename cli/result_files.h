// The --json, --junit, --sarif and --markdown options, which every command that checks something takes.
#pragma once

#include "cli/options.h"
#include "reports/checks.h"
#include "support/json.h"

#include <stdio.h>

typedef struct ResultFiles {
  const char *json, *junit, *sarif, *markdown;
} ResultFiles;

// Rows for a command's table of options.
// clang-format off
#define RESULT_FILE_OPTIONS(files)                                                                           \
  {"json", "FILE", "write the results as JSON; - is standard output", .output = &(files).json},              \
  {"junit", "FILE", "write the results as JUnit XML", .output = &(files).junit},                             \
  {"sarif", "FILE", "write the results as SARIF 2.1.0", .output = &(files).sarif},                           \
  {"markdown", "FILE", "write a summary in Markdown", .output = &(files).markdown}
// clang-format on

// Where a command's text goes: standard error if one of the files takes standard output.
FILE *text_stream(const ResultFiles *files);
bool result_files_need_checks(const ResultFiles *files);
// Writes as many of the files as it can, and releases `json`. What no file needs may be null or empty.
bool result_files_write(Arena *arena, const ResultFiles *files, json_t *json, const CheckList *checks,
                        Error *error);

ExitCode exit_code_for(RunOutcome outcome);
