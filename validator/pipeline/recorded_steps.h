// Validates a pipeline from the record of its steps. A function is proved as a whole only if its steps leave
// it undecided.
#pragma once

#include "validator/steps/prove.h"

// The record is a file that toolchain/recording.h led to. `ends` has the pipeline's input and output, against
// which the record is checked; if it is null, they are the record's own. `validation` gets a result for each
// function and the counts of steps. After a failure, its `has_steps` says whether the record was usable.
bool validate_record(Arena *arena, const char *path, const IrInput ends[2], const ValidateOptions *options,
                     const StepOptions *step_options, Validation *validation, Error *error);
