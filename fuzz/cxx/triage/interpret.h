// Runs a whole program's bitcode in the reference interpreter, which knows the model of virtual pointers.
#pragma once

#include "support/error.h"
#include "support/vec.h"

typedef enum InterpretedOutcome {
  INTERPRETED_RIGHT,
  INTERPRETED_WRONG,     // it prints something else
  INTERPRETED_UNDEFINED, // it breaks a rule of the IR
  INTERPRETED_INVALID,   // the verifier rejects it
  INTERPRETED_UNKNOWN,   // it cannot be read, or needs what the interpreter lacks
} InterpretedOutcome;

typedef struct Interpretation {
  InterpretedOutcome outcome;
  const char *remark; // a phrase, such as "is undefined in run: ..."; empty if right
} Interpretation;

// The files are linked first.
bool interpret_bitcode(Arena *arena, const Strings *paths, const char *expected, Interpretation *result,
                       Error *error);
