// Shrinks a failing pair or module for as long as it fails in the same way.
#pragma once

#include "validator/pipeline/pipeline.h"

typedef struct Reduced {
  const char *before;    // null if nothing is incorrect. With a pipeline, it starts "; passes: PIPELINE"
  const char *after;     // null with a pipeline, or if `before` holds both sides
  const char *passes;    // what is left of the pipeline, or null
  FunctionResult result; // of the reduced case; without one, the worst of the original
  size_t attempts;
} Reduced;

// Each takes the first incorrect function that the options select, and stops with what it has after
// `seconds`. They fail only if validation does. A null `after` means that `before`
// holds both sides.
bool reduce_pair(Arena *arena, const IrInput *before, const IrInput *after, const ValidateOptions *options,
                 double seconds, Reduced *reduced, Error *error);
bool reduce_module(Arena *arena, const IrInput *input, const Pipeline *pipeline,
                   const ValidateOptions *options, double seconds, Reduced *reduced, Error *error);
