// Pipelines as opt's -passes spells them.
#pragma once

#include "support/vec.h"

// "default<O2>" for "O2" or "-O2"; any other pipeline as it is.
const char *pipeline_in_full(Arena *arena, const char *pipeline);
// The same, for one major version of LLVM: with the pass options that it needs, and without those it lacks.
const char *pipeline_normalize(Arena *arena, const char *pipeline, long version);

// Pipelines that do the same when they run one after another on the whole module. Nests of loop or call-graph
// passes stay whole, and passes that only manage analyses are left out.
Strings pipeline_split(Arena *arena, const char *pipeline);
// Whether it has a pass or a pipeline that may take the module for the whole program.
bool pipeline_is_link_time(const char *pipeline);
// The name of a pipeline's only pass, or null if it has several.
const char *pipeline_only_pass(Arena *arena, const char *pipeline);
