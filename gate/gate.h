// The gate replays cases on a compiler and compares each outcome with a baseline. Every compiler has known
// bugs, so what counts is the change: only getting worse fails.
#pragma once

#include "gate/sources.h"
#include "validator/result/outcome.h"

typedef enum CaseChange {
  CHANGE_REGRESSION, // a new failure, or decided before and undecided now
  CHANGE_ERROR,      // the case cannot be read, or was cut short
  CHANGE_FIXED,      // passes, and did not
  CHANGE_UNDECIDED,  // and was never decided
  CHANGE_KNOWN,      // fails as recorded
  CHANGE_NEW,        // passes, and is not in the baseline
  CHANGE_SAME,       // passes as recorded
  CHANGE_COUNT
} CaseChange;

// No string but `run` is null.
typedef struct GateCase {
  const char *name, *path;
  const char *run; // the label of a test's run; null for other sources
  SourceKind source;
  const char *compiler; // version line; empty for a pair, which needs none
  CaseOutcome outcome;
  bool unreadable;
  bool cut_short;      // by an interrupt or a fault of the machine, so that it says nothing of the compiler
  const char *kind;    // of a failure
  const char *message; // one line
  const char *log;
  const char *command; // repeats the case in a shell

  double seconds;
  const FunctionResult *function; // of a validated case, else null

  CaseChange change;
  const BaselineEntry *before; // or null
  bool accepted;               // undecided, as the baseline says
} GateCase;

typedef VEC(GateCase) GateCases;

typedef struct GateOptions {
  Strings paths;
  const char *cc, *opt; // null for the defaults
  Strings flags;        // for opt, on modules and tests
  double timeout;       // seconds for each function
  uint64_t jobs;
} GateOptions;

typedef struct GateRun {
  GateCases cases;    // sorted by name
  Strings compilers;  // version lines of the tools that were used
  Strings skipped;    // paths of IR and C++ files that are not cases
  Strings idle_lines; // RUN lines with nothing to validate, each with its place and the reason
  Strings absent;     // names in the baseline that were not run
} GateRun;

// `baseline` may be empty. Having no case at all is an error.
bool gate_run(Arena *arena, const GateOptions *options, const Baseline *baseline, GateRun *run, Error *error);

// Sorts the cases, keeps the worst of those with one name, and sets `change`, `before` and `absent`.
void gate_compare(Arena *arena, GateRun *run, const Baseline *baseline);
// The baseline that accepts this run. Notes carry over, unless their case is fixed.
Baseline gate_accept(Arena *arena, const GateRun *run);

RunOutcome gate_outcome(const GateRun *run);
size_t gate_count_cut_short(const GateRun *run);
size_t gate_count(const GateRun *run, CaseChange change);
const char *case_change_name(CaseChange change);
