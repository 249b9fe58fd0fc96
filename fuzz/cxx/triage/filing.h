// Gives a C++ finding what a report to LLVM needs besides the program.
#pragma once

#include "fuzz/cxx/triage/triage.h"
#include "validator/pipeline/pipeline.h"

#define IR_REDUCTION_SECONDS 60.0

// Adds the command, the backtrace of a crash, the releases affected, and a lit test: for opt, with the
// reduced pair of IR, if validation shows the blamed pass to be wrong, and else for clang. Reducing the IR
// stops after `seconds`. A part that cannot be had is left out.
void triage_complete(const CxxTriage *triage, const CxxFailure *failure, const Blame *blame, double seconds,
                     Finding *finding);
// The pipeline of these flags, on the compiler's own LLVM. False if there is no opt for that.
bool toolchain_pipeline(Arena *arena, const Toolchain *toolchain, const char *flags, Pipeline *pipeline);
