// Seeded checks of the validator against itself and against the hardware. A seed makes one case.
#pragma once

#include "ir/load/load.h"
#include "validator/strategy/strategy.h"

typedef enum Status {
  STATUS_AGREED,
  STATUS_SKIPPED,   // the case tests nothing, such as a program with undefined behaviour
  STATUS_UNDECIDED, // the validator gave no answer
  STATUS_DISAGREED,
  STATUS_COUNT,
} Status;

typedef struct Case {
  Arena *arena;
  Prover *prover;
  uint64_t seed, length; // the most statements that a function draws
  double timeout;
  // Filled by the check.
  const char *reason;
  const char *before, *after; // a reproducer, unless the case agreed or was skipped
} Case;

// A closed program prints the same in the interpreter as natively.
Status check_native(Case *item);
// The encoder proves that a closed program prints what the interpreter saw, and nothing else.
Status check_closed(Case *item);
// A function refines its copy with other names and another order of blocks.
Status check_reflexive(Case *item);
// Where the interpreter finds a difference after a small edit, the verdict is not `correct`.
Status check_edited(Case *item);

const char *case_generate(const Case *item, bool closed);
// If the module does not load, this fills in the reason.
bool case_load(Case *item, const char *text, LoadedModule *loaded);
Status case_end(Case *item, Status status, const char *reason);
// The status of a verdict that ought to be a proof.
Status case_expect_proof(Case *item, const FunctionResult *result);
