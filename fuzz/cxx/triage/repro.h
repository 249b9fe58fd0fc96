#pragma once

#include "fuzz/cxx/triage/blame.h"

// The repro.sh of a finding. It needs only a shell and the compiler, and program.cpp beside it.
const char *repro_script(Arena *arena, const Toolchain *toolchain, const CxxFailure *failure);
