// Rewrites the jobs of clang's front end, so that the instrumenter can run between their two halves.
#pragma once

#include "audit/instrument/instrument.h"
#include "support/vec.h"

// The same job, with the settings under which clang emits the whole model. Precompiled headers need them too.
Strings job_with_model(Arena *arena, const Strings *job);
// The two halves of a job that generates code: source to unoptimized bitcode, and bitcode to the output.
Strings job_to_bitcode(Arena *arena, const Strings *job, const char *bitcode, InstrumentOptions *options);
Strings job_from_bitcode(Arena *arena, const Strings *job, const char *bitcode, const char *output);
