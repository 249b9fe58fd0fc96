// What one harness works with, from its first input to its last.
#pragma once

#include "fuzz/campaign/worker.h"
#include "fuzz/ir/test_process.h"

// The environment variables by which `vptrcheck fuzz ir`, or a user, sets up a harness.
#define SETTING_OPT "VPTRCHECK_OPT"
#define SETTING_PASSES "VPTRCHECK_PASSES"
#define SETTING_TIMEOUT "VPTRCHECK_TIMEOUT"
#define SETTING_PROVE "VPTRCHECK_PROVE_EVERY"

#define DEFAULT_OPTIMIZER_SECONDS 10.0
enum { DEFAULT_PROVE_EVERY = 400 };

typedef struct Session {
  Worker *worker;
  TestedOptimizer tested;
  const char *compiler; // the optimizer's version line
  const char *pipeline; // the user's, or null for our mix
  TestProcess *process;
  // Effort is counted in tests rather than seconds, so that a seeded run repeats. Only the limits on a proof
  // and on a hang go by the clock.
  uint64_t tests;
  bool broken; // then `error` says why, and every test fails to parse
  Error error;
} Session;

// Fills the optimizer's major version, and returns its version line. Fails if it is no opt of LLVM 14 or
// later.
const char *tested_optimizer_identify(Arena *arena, TestedOptimizer *tested, Error *error);

IrTestResult session_try(Session *session, const IrTestCase *test);
// The optimizer's output, or null if it gives none.
const char *session_optimize(Session *session, Arena *arena, const char *module, const char *pipeline);
// Fails if the optimizer refuses the pipeline, or answers with something that we cannot load.
bool session_probe(Session *session, const char *pipeline, Error *error);
// Whether the optimizer accepts the pipeline. If not, `error` says why.
bool session_accepts(Session *session, const char *pipeline, Error *error);
