// Judges a program that we did not generate, and so do not know to be well-defined. ASan and UBSan see most
// undefined behaviour. The interpreter sees what they miss, such as a stale pointer or an uninitialized
// value; where it cannot run the program, our run-time checks look for stale pointers.
#pragma once

#include "fuzz/cxx/triage/triage.h"

// What a smaller program must keep of the original.
typedef struct Likeness {
  Ending ending;
  bool interpretable;
  bool tidy; // it has no missing return and no uninitialized variable, at which a reader would stop
} Likeness;

typedef struct Definedness {
  const char *doubt; // why the program may be undefined, or null
  bool interpretable;
  const char *caveat; // what could not be checked, or empty
} Definedness;

// Sets `expected` to what the program prints without optimization. If the toolchain only compiles, it only
// checks that the program is valid C++.
bool candidate_run_plainly(const CxxTriage *triage, CxxFailure *failure, bool tidy, BuildResult *result);
// `located` is the same program, for messages.
bool candidate_check_defined(const CxxTriage *triage, const CxxFailure *failure, const char *located,
                             Definedness *result);
// Fills in the candidate, which needs only its source and its flags.
bool candidate_fails_alike(const CxxTriage *triage, Likeness likeness, CxxFailure *candidate, bool *alike);
