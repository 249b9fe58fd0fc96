// Validates files and folders of lit tests, on one opt or as a comparison of two.
#pragma once

#include "support/json.h"
#include "validator/lit/runs.h"
#include "validator/result/outcome.h"

typedef struct SuiteOptions {
  Strings paths;
  Pipeline pipeline;    // its passes, if it has any, replace the tests' own
  const char *base_opt; // to compare the pipeline's opt with, or null
  ValidateOptions validate;
  void (*progress)(void *context, size_t done, size_t total); // optional: counts runs
  void *context;
} SuiteOptions;

// A function that two builds of opt optimize differently, or for which they get different verdicts.
typedef struct BuildDifference {
  const char *function;
  const FunctionResult *base, *tested; // null if that build deletes it, or it is new
} BuildDifference;

typedef struct RunResult {
  OptRun run;
  const char *passes; // as they ran
  Strings flags;
  Validation validation;
  // Of a comparison. Where both builds give the same module, nothing is validated.
  Validation base;
  Strings differing; // functions
} RunResult;

typedef struct Suite {
  const char *opt, *tool;           // the program, which is null for the linked LLVM, and its version
  const char *base_opt, *base_tool; // null unless it is a comparison
  size_t test_count;
  VEC(RunResult) results; // by file and line
} Suite;

// Fails if a path or an opt is missing, or there is no test.
bool suite_validate(Arena *arena, const SuiteOptions *options, Suite *suite, Error *error);
RunOutcome suite_outcome(Arena *arena, const Suite *suite);
size_t suite_count(const Suite *suite, RunStatus status);
json_t *suite_to_json(Arena *arena, const Suite *suite);

// One run, in this process. Its status and reason say what kept it from being validated.
void run_validate(Arena *arena, const TestedOpt *tested, const ValidateOptions *options, RunResult *result);
void run_compare(Arena *arena, const TestedOpt *base, const TestedOpt *tested, const ValidateOptions *options,
                 RunResult *result);
void run_set_trouble(Arena *arena, OptRun *run, const Error *error);

typedef VEC(BuildDifference) BuildDifferences;

BuildDifferences run_differences(Arena *arena, const RunResult *result);
// RUN_FAILED if the function has become incorrect, and RUN_UNDECIDED if nothing says that it has not.
RunOutcome difference_outcome(const BuildDifference *difference);

json_t *run_result_to_json(Arena *arena, const RunResult *result);
// Sets what validation added to the run.
bool run_result_from_json(Arena *arena, const json_t *object, RunResult *result, Error *error);
