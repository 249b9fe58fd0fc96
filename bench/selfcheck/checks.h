// Seeded checks of the validator against itself and against the hardware. A seed makes one case.
#pragma once

#include "ir/load/load.h"
#include "validator/strategy/strategy.h"

typedef enum SelfcheckStatus {
  STATUS_AGREED,
  STATUS_SKIPPED,   // the case tests nothing, such as a program with undefined behaviour
  STATUS_UNDECIDED, // the validator gave no answer
  STATUS_DISAGREED,
  STATUS_COUNT,
} SelfcheckStatus;

typedef struct SelfcheckCase {
  Arena *arena;
  Prover *prover;
  uint64_t seed, length; // the most statements that a function draws
  double timeout;
  // Filled by the check.
  const char *reason;
  const char *before, *after; // a reproducer, unless the case agreed or was skipped
} SelfcheckCase;

// A closed program prints the same in the interpreter as natively.
SelfcheckStatus check_native(SelfcheckCase *item);
// The encoder proves that a closed program prints what the interpreter saw, and nothing else.
SelfcheckStatus check_closed(SelfcheckCase *item);
// A function refines its copy with other names and another order of blocks.
SelfcheckStatus check_reflexive(SelfcheckCase *item);
// Where the interpreter finds a difference after a small edit, the verdict is not `correct`.
SelfcheckStatus check_edited(SelfcheckCase *item);

const char *case_generate(const SelfcheckCase *item, bool closed);
// If the module does not load, this fills in the reason.
bool case_load(SelfcheckCase *item, const char *text, LoadedModule *loaded);
SelfcheckStatus case_end(SelfcheckCase *item, SelfcheckStatus status, const char *reason);
// The status of a verdict that ought to be a proof.
SelfcheckStatus case_expect_proof(SelfcheckCase *item, const FunctionResult *result);
