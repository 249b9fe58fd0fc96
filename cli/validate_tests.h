// The form of `validate` that takes lit tests.
#pragma once

#include "cli/verdict_output.h"
#include "validator/lit/suite.h"

// Whether the operands of `validate` are tests, and not a pair or one module with its pipeline.
bool operands_are_tests(const Strings *paths, const Pipeline *pipeline, const ValidateOptions *options);
ExitCode validate_tests(Arena *arena, SuiteOptions options, const VerdictOutput *output);
