// Finds out which part of the compiler is at fault.
#pragma once

#include "fuzz/cxx/triage/interpret.h"
#include "toolchain/cxx_build.h"

// A program that the compiler gets wrong.
typedef struct CxxFailure {
  const char *source, *flags, *expected;
  Ending ending;
  const char *actual;
} CxxFailure;

#define FRONT_END "front-end"

typedef struct Blame {
  const char *pass; // as a pipeline spells it, FRONT_END, or "unknown"
  bool invalid_ir;  // what the pass leaves is not even well-formed
  const char *evidence;
  unsigned limit;   // the first bad -opt-bisect-limit, or 0
  BuildStage stage; // where that is
} Blame;

bool blame_failure(Arena *arena, const Toolchain *toolchain, const CxxFailure *failure, Blame *blame,
                   Error *error);
// Interprets what clang gives to the optimizer.
bool interpret_front_end(Arena *arena, const Toolchain *toolchain, const CxxFailure *failure,
                         Interpretation *result, Error *error);
