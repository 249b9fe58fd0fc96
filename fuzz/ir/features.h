// Feedback in place of coverage, which a compiler from a package does not give: what a pass did to the
// module. A module is summed up by how often each category of instruction uses each category of pointer, such
// as "a tagged load of a launder". A feature is a count that a given pass raised or lowered.
#pragma once

#include "ir/ir.h"

enum { MAX_FEATURES = 384 };

typedef struct ChangeFeatures {
  uint32_t count;
  uint64_t hashes[MAX_FEATURES];
} ChangeFeatures;

// `pass_key` stands for the pass or the pipeline.
void features_of_change(ChangeFeatures *features, uint64_t pass_key, const IrModule *before,
                        const IrModule *after);
