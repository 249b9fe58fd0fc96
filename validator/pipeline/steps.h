// Validates a pipeline step by step, and refines the results for the whole pipeline with what that shows.
#pragma once

#include "validator/pipeline/crashes.h"

// `validation` holds the results for the whole run on entry.
bool validate_steps(Arena *arena, const Optimizer *optimizer, const RecoveredRun *run,
                    const char *step_folder, const ValidateOptions *options, Validation *validation,
                    Error *error);
