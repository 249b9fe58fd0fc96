// A trial optimizes one module and judges the result: by LLVM's verifier, by the interpreter on a few random
// inputs and, if asked, by the prover. It runs LLVM's passes in this process; executor.h makes that safe.
#pragma once

#include "fuzz/ir/features.h"
#include "support/error.h"
#include "validator/pipeline/optimizer.h"
#include "validator/result/result.h"

// The optimizer under test.
typedef struct Subject {
  const char *opt;  // null for the LLVM that we link
  uint32_t version; // its major version
  double seconds;   // beyond which it hangs: CPU time in process, wall time for an opt
} Subject;

Optimizer subject_optimizer(const Subject *subject, const char *pipeline);

enum { MAX_ALTERNATIVES = 6 };

typedef struct Trial {
  const char *module, *pipeline;
  const char *optimized; // if set, the optimizer is not run: this is its output
  // More pipelines, each for the same module, which is then parsed and read only once. Null after the last.
  const char *alternatives[MAX_ALTERNATIVES];
  uint64_t actors[1 + MAX_ALTERNATIVES]; // for each pipeline: see features.h; 0 for no features
  uint64_t seed;
  uint32_t runs; // of the interpreter, for each function
  bool prove, keep_output;
  double seconds; // 0 for the optimizer's own limit
} Trial;

typedef enum TrialEnd {
  TRIAL_UNCHANGED,
  TRIAL_PASSED,
  TRIAL_UNDEFINED, // no run of the source was defined
  TRIAL_INCONCLUSIVE,
  TRIAL_FAILED,
  TRIAL_BAD_MODULE,
  TRIAL_BAD_PIPELINE,
  TRIAL_JUDGE_DIED, // our own fault
} TrialEnd;

typedef enum TrialStage { STAGE_PARSING, STAGE_OPTIMIZING, STAGE_JUDGING, STAGE_PROVING } TrialStage;

// Without pointers, so that it can cross between processes.
typedef struct TrialResult {
  uint32_t
      alternatives_begun; // the first failure ends a trial; all but `features` is about the last pipeline
  TrialEnd end;
  TrialStage stage; // the last that began
  FailureKind kind;
  bool hung;
  char function[64], detail[1024];
  Features features;
} TrialResult;

// What is worth keeping between trials: LLVM's context, the target machine, the solver.
typedef struct Laboratory Laboratory;

Laboratory *laboratory_create(Arena *arena, const Subject *subject);
// Returns the optimized module if the trial keeps it, valid until the next trial. A trial that runs out of
// time ends the process with SIGPROF.
const char *trial_run(Laboratory *laboratory, const Trial *trial, TrialResult *result);
