// Runs tests in a child process that serves thousands of them, so that a crash or a hang of the optimizer
// costs one fork and becomes a result like any other.
#pragma once

#include "fuzz/ir/test_case.h"

typedef struct Executor Executor;

Executor *executor_create(Arena *arena, const TestedOptimizer *tested, Error *error);
void executor_destroy(Executor *executor);

// The result and `*output` (optional; null if there is none) last until the next test. Returns null only if
// no process can be started.
const IrTestResult *executor_run(Executor *executor, const IrTestCase *test, const char **output,
                                 Error *error);
// Ends the child, so that the next test starts from a clean state.
void executor_restart(Executor *executor);
