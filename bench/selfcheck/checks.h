// Seeded checks of the validator against itself and against the hardware. A seed makes one case.
#pragma once

#include "bench/selfcheck/samples.h"
#include "encoder/solver/solver.h"
#include "ir/load/load.h"
#include "support/random.h"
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
  Solver *solver;
  uint64_t seed, length; // the most statements that a function draws
  double timeout;
  Random random;
  Samples *samples;           // of --module, or null
  SelfcheckStatus least_kept; // a case with a lower status needs no reproducer
  // Filled by the check.
  const char *reason;
  const char *before, *after;           // a reproducer
  const Counterexample *counterexample; // that the interpreter found by itself, or null
} SelfcheckCase;

// A closed program prints the same in the interpreter as natively.
SelfcheckStatus check_native(SelfcheckCase *item);
// The encoder proves that a closed program prints what the interpreter saw, and nothing else.
SelfcheckStatus check_closed(SelfcheckCase *item);
// A function refines its copy with other names and another order of blocks.
SelfcheckStatus check_reflexive(SelfcheckCase *item);
// Where the interpreter finds a difference after a small edit, the verdict is not `correct`.
SelfcheckStatus check_edited(SelfcheckCase *item);
// The same for attributes, metadata and flags, in several functions.
SelfcheckStatus check_promised(SelfcheckCase *item);
// The same for damage that shows in a late round of a loop, or in a distant block.
SelfcheckStatus check_loops(SelfcheckCase *item);
SelfcheckStatus check_regions(SelfcheckCase *item);
// The same for all kinds of damage to the functions of a real module.
SelfcheckStatus check_real(SelfcheckCase *item);
// Where a client of a library runs otherwise after an edit to its symbols, the verdict is not `correct`.
SelfcheckStatus check_linked(SelfcheckCase *item);
// To drop attributes, metadata and flags is never `incorrect`.
SelfcheckStatus check_weakened(SelfcheckCase *item);

const char *case_generate(const SelfcheckCase *item, bool closed);
// If the module does not load, this fills in the reason.
bool case_load(SelfcheckCase *item, const char *text, LoadedModule *loaded);
SelfcheckStatus case_end(SelfcheckCase *item, SelfcheckStatus status, const char *reason);
// The status of a verdict that ought to be a proof.
SelfcheckStatus case_expect_proof(SelfcheckCase *item, const FunctionResult *result);
// Prints the modules as the reproducer, if one is wanted.
void case_keep_modules(SelfcheckCase *item, SelfcheckStatus status, LLVMModuleRef before,
                       LLVMModuleRef after);
// Both are for our own text, which is known to parse.
LLVMModuleRef case_parse_in(LLVMContextRef context, const char *text);
void case_run_passes(LLVMModuleRef module, const char *pipeline);

// If the modules cannot be compared, this fills in the reason.
bool case_validate(SelfcheckCase *item, const LoadedModule *before, const LoadedModule *after,
                   Validation *validation);
// The status of two modules between which an oracle has seen this difference.
SelfcheckStatus case_expect_no_proof(SelfcheckCase *item, const LoadedModule *before,
                                     const LoadedModule *after, const char *difference);
// Null if the interpreter's search finds none.
const char *case_find_difference(SelfcheckCase *item, const IrModule *before, const IrModule *after);
// case_expect_no_proof, with that search as the oracle.
SelfcheckStatus case_replay_and_validate(SelfcheckCase *item, const LoadedModule *before,
                                         const LoadedModule *after);
