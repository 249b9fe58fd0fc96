// Two steps are equal if their slices are, up to names that mean nothing: those of values, blocks, types and
// metadata, and the mangled names that no library has. One proof then serves both.
#pragma once

#include "support/sha256.h"
#include "validator/result/result.h"
#include "validator/steps/slices.h"

typedef struct StepKey {
  Digest digest;
  Strings globals; // the names that the digest leaves out, in the order in which the slices first have them
} StepKey;

// `settings` is whatever else the result depends on. The slices have no debug locations.
StepKey step_key(Arena *arena, const SlicePair *slices, const RecordedSymbol *root, const char *settings);

// A result with numbers for those names, and back. Neither has a name or a counterexample.
FunctionResult result_without_names(Arena *arena, const StepKey *key, const FunctionResult *result);
FunctionResult result_with_names(Arena *arena, const StepKey *key, const FunctionResult *result);
