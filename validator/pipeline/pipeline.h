// Runs a pass pipeline on a module and validates what comes out. An optimizer that crashes or leaves invalid
// IR gives `incorrect` verdicts of those kinds.
#pragma once

#include "validator/steps/prove.h"

typedef struct Pipeline {
  const char *passes; // as for opt -passes; "O2" stands for "default<O2>"
  const char *opt;    // the opt to drive, 14 or later; null for the LLVM that we link
  Strings flags;      // for opt; with any, the opt of our release runs in place of the linked LLVM
  // Validates every step that changed a function. An incorrect function gets `pass` and `step`.
  bool each_pass;
  StepOptions steps;
  const char *plugin; // the recorder for `opt`; null for our own, and for logs if that does not fit
  const char *output; // optional: where to keep the optimized module
} Pipeline;

// Fails if the input is unreadable, the pipeline is malformed, or opt cannot be run or rejects the input.
bool validate_pipeline(Arena *arena, const IrInput *module, const Pipeline *pipeline,
                       const ValidateOptions *given, Validation *validation, Error *error);

// The opt program that the pipeline runs on, or null for the linked LLVM.
const char *pipeline_opt(const Pipeline *pipeline);
// What the pipeline makes of the module, unchecked. It also fails if the optimizer crashes or hangs.
bool pipeline_output(Arena *arena, const IrInput *input, const Pipeline *pipeline, IrInput *output,
                     Error *error);

// The pipeline of a module whose first line is "; passes: PIPELINE", or null.
const char *pipeline_named_in(Arena *arena, const IrInput *input);
