// From a failing program to a finding: confirm, reduce, blame, describe.
#pragma once

#include "fuzz/campaign/finding.h"
#include "fuzz/cxx/triage/blame.h"
#include "fuzz/cxx/triage/shrink.h"
#include "fuzz/cxx/triage/traits.h"

typedef struct CxxTriage {
  Arena *arena;
  const Toolchain *toolchain;
  StopCondition stop;
  Error *error;
} CxxTriage;

// Builds the failure's source alone, and sets its ending and what was seen.
bool triage_test(const CxxTriage *triage, CxxFailure *failure);
// Reduces the program and the flags. The failure's ending is ENDING_RIGHT if it does not fail alone.
// After an error, both hold the best result so far.
bool triage_reduce(const CxxTriage *triage, const char *flags, Program *program, CxxFailure *failure);
// A well-defined program is right without optimization, and clean under ASan and UBSan. If this one is not,
// `sanity_run` is the run that shows it; else its ending is ENDING_RIGHT. `caveat` is empty, or says what
// could not be checked.
bool triage_sanity_check(const CxxTriage *triage, const CxxFailure *failure, CxxFailure *sanity_run,
                         const char **caveat);

// With the toolchain's scratch folder shortened to a dot.
const char *triage_without_scratch(const CxxTriage *triage, const char *text);
// `program` is null for a source that we did not generate.
Finding triage_describe(const CxxTriage *triage, const CxxFailure *failure, const Blame *blame,
                        const Program *program);
Finding triage_describe_own_fault(const CxxTriage *triage, const CxxFailure *sanity_run,
                                  const Program *program);
// Recovers the program and the sabotage of a finding. False if it has no program that we can read.
bool triage_read_recipe(const Finding *finding, Program *program, Sabotage *sabotage);
