// Writes a failure as a lit test in the style of LLVM's own, which needs only opt and FileCheck.
#pragma once

#include "validator/result/result.h"

typedef struct RegressionCase {
  const char *arguments; // for opt, as a shell reads them
  const char *remark;    // one line on what goes wrong
  const char *module;
  // The module as opt prints it, before and after the passes. `after` is null if opt fails or hangs.
  const char *before, *after;
  const FunctionResult *failure; // null if opt hangs
} RegressionCase;

// The test fails on an opt that gives `after`, and passes on one that leaves the module alone.
const char *regression_test_write(Arena *arena, const RegressionCase *item);
// Without lines of comment and the file's name.
const char *module_without_comments(Arena *arena, const char *module);
