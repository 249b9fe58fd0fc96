// Where the answer of `check` and `merge` goes.
#pragma once

#include "check/answer/accepted.h"
#include "cli/verdict_output.h"

typedef struct AnswerOutput {
  VerdictOutput verdicts;
  const char *html, *baseline;
  bool updates_baseline;
  AcceptedProblems accepted;
} AnswerOutput;

// Rows for a command's table of options.
// clang-format off
#define ANSWER_OUTPUT_OPTIONS(answer)                                                                        \
  {"baseline", "FILE", "fail only on problems that this file does not accept", .string = &(answer).baseline}, \
  {"update-baseline", NULL, "accept the problems that are found", .flag = &(answer).updates_baseline},       \
  {"html", "FILE", "write the answer as one page", .output = &(answer).html},                                \
  VERDICT_OUTPUT_OPTIONS((answer).verdicts)
// clang-format on

// Reads the baseline, so that a bad one stops the command before any work.
bool answer_output_prepare(Arena *arena, AnswerOutput *output, Error *error);
// Prints the text, writes the files, and returns the exit code. `is_whole`: all files were asked for.
ExitCode output_answer(Arena *arena, AnswerOutput *output, ProjectAnswer *answer, Shard shard, bool is_whole);
