// Adds the runtime to a job of the linker, so that all checked code in a process uses one copy.
#pragma once

#include "support/error.h"
#include "support/vec.h"

// A partial link (-r) leaves the runtime to the final one.
bool job_is_final_link(const Strings *job);
// `chosen` is the path of the static runtime, or null to look for it near this program.
bool job_add_runtime(Arena *arena, Strings *job, const char *chosen, Error *error);
