// A test optimizes one module and judges the result: by LLVM's verifier, by the interpreter on a few random
// inputs and, if asked, by the prover. It runs LLVM's passes in this process; test_process.h makes that safe.
#pragma once

#include "fuzz/ir/features.h"
#include "support/error.h"
#include "toolchain/optimizer.h"
#include "validator/result/result.h"

// The optimizer under test.
typedef struct TestedOptimizer {
  const char *opt;  // null for the LLVM that we link
  uint32_t version; // its major version
  double seconds;   // beyond which it hangs: CPU time in process, wall time for an opt
} TestedOptimizer;

Optimizer tested_optimizer_for(const TestedOptimizer *tested, const char *pipeline);

enum { MAX_ALTERNATIVES = 6 };

typedef struct IrTestCase {
  const char *module, *pipeline;
  const char *optimized; // if set, the optimizer is not run: this is its output
  // More pipelines, each for the same module, which is then parsed and read only once. Null after the last.
  const char *alternatives[MAX_ALTERNATIVES];
  uint64_t pass_keys[1 + MAX_ALTERNATIVES]; // for each pipeline: see features.h; 0 for no features
  uint64_t seed;
  uint32_t runs; // of the interpreter, for each function
  bool prove, keep_output;
  double seconds; // 0 for the optimizer's own limit
} IrTestCase;

typedef enum IrTestEnd {
  IR_TEST_UNCHANGED,
  IR_TEST_PASSED,
  IR_TEST_UNDEFINED, // no run of the source was defined
  IR_TEST_INCONCLUSIVE,
  IR_TEST_FAILED,
  IR_TEST_BAD_MODULE,
  IR_TEST_BAD_PIPELINE,
  IR_TEST_OWN_FAULT, // our own fault
} IrTestEnd;

typedef enum IrTestStage { STAGE_PARSING, STAGE_OPTIMIZING, STAGE_INTERPRETING, STAGE_PROVING } IrTestStage;

// Without pointers, so that it can cross between processes.
typedef struct IrTestResult {
  uint32_t alternatives_begun; // the first failure ends a test; all but `features` is about the last pipeline
  uint32_t inconclusive;       // how many of the pipelines were
  IrTestEnd end;
  IrTestStage stage; // the last that began
  FailureKind kind;
  bool hung;
  char function[64], detail[1024];
  char doubt[256]; // why the latest pipeline that was inconclusive was so
  ChangeFeatures features;
} IrTestResult;

// What is worth keeping between tests: LLVM's context, the target machine, the solver.
typedef struct TestRunner TestRunner;

TestRunner *test_runner_create(Arena *arena, const TestedOptimizer *tested);
// Returns the optimized module if the test keeps it, valid until the next test. A test that runs out of
// time ends the process with SIGPROF.
const char *test_case_run(TestRunner *runner, const IrTestCase *test, IrTestResult *result);
