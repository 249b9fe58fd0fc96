// Verdicts for an optimizer that crashes, hangs or leaves invalid IR.
#pragma once

#include "toolchain/optimizer.h"
#include "validator/pipeline/pipeline.h"

// What is left of a pipeline's run once the functions that break it are out of the way.
typedef struct RecoveredRun {
  bool finished;  // otherwise `failures` has a result for every function
  IrInput input;  // the module, with each culprit marked optnone
  IrInput output; // what the optimizer makes of that
  Validation failures;
} RecoveredRun;

// Runs the optimizer, again and again if it fails on single functions.
bool run_past_failures(Arena *arena, Optimizer *optimizer, const IrInput *input,
                       const ValidateOptions *options, RecoveredRun *recovered, Error *error);

// After `output` has failed to load. Returns false, and leaves `error` alone, unless the optimizer is to
// blame.
bool blame_unreadable_output(Arena *arena, const Optimizer *optimizer, const IrInput *input,
                             const IrInput *output, const ValidateOptions *options, Validation *validation);
