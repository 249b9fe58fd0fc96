// Gives a finding what a report to LLVM needs besides the case. Each part is left out if it cannot be had.
#pragma once

#include "fuzz/campaign/finding.h"
#include "validator/pipeline/pipeline.h"

// Sets the kind, the summary, and what was expected and seen.
void finding_describe_verdict(Arena *arena, const FunctionResult *result, Finding *finding);
// For a module that the pipeline gets wrong: test.ll, before.ll and after.ll unless the finding has them, the
// opt command, and the backtrace of a crash. False if the failure does not show.
bool finding_add_lit_test(Arena *arena, const char *module, const Pipeline *pipeline, Finding *finding);
// Tries the module on each opt-N on PATH.
void finding_try_opt_releases(Arena *arena, const char *module, const Pipeline *pipeline, Finding *finding);
// Adds a line to `releases`.
void finding_note_release(Arena *arena, const char *tool, RetestOutcome outcome, Finding *finding);
// The first and the last of these, for a finding whose target is "ir". A null `opt` is the linked LLVM.
bool finding_complete_ir(Arena *arena, const char *opt, Finding *finding);
