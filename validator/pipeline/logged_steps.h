// Validates the steps of an opt that cannot load the recorder, and refines the results for the whole pipeline
// with what they show.
#pragma once

#include "validator/pipeline/crashes.h"

// `validation` holds the results for the whole run on entry.
bool validate_logged_steps(Arena *arena, const Optimizer *optimizer, const RecoveredRun *run,
                           const char *step_folder, const ValidateOptions *options, Validation *validation,
                           Error *error);
