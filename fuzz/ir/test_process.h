// Runs tests in a child process that serves thousands of them, so that a crash or a hang of the optimizer
// costs one fork and becomes a result like any other.
#pragma once

#include "fuzz/ir/test_case.h"

typedef struct TestProcess TestProcess;

TestProcess *test_process_create(Arena *arena, const TestedOptimizer *tested, Error *error);
void test_process_destroy(TestProcess *process);

// The result and `*output` (optional; null if there is none) last until the next test. Returns null only if
// no process can be started.
const IrTestResult *test_process_run(TestProcess *process, const IrTestCase *test, const char **output,
                                     Error *error);
// Ends the child, so that the next test starts from a clean state.
void test_process_restart(TestProcess *process);
