// What `check` says about a project. Plain data. Each stage, each entry of the cache and each shard gives an
// answer of its own, and answer_absorb joins them.
#pragma once

#include "support/map.h"
#include "validator/result/outcome.h"

typedef enum Evidence { EVIDENCE_COUNTEREXAMPLE, EVIDENCE_RUN, EVIDENCE_LINT } Evidence;

typedef struct ProblemNote {
  const char *message;
  DebugLocation location;
} ProblemNote;

typedef struct Problem {
  Evidence evidence;
  const char *rule, *message;
  const char *function; // the C++ name, or ""
  DebugLocation location;
  VEC(ProblemNote) notes;
  const char *pass; // or ""
  const char *bug;  // the id of a known bug, or ""
  const char *remedy;
  const FunctionResult *refutation; // with a counterexample
  Strings parts;                    // the names of those in which it was found
  bool in_baseline;
} Problem;

typedef enum ProofOutcome {
  OUTCOME_PROVED,
  OUTCOME_BOUNDED,
  OUTCOME_WRONG,
  OUTCOME_UNDECIDED,
  OUTCOME_COUNT
} ProofOutcome;

typedef struct OutcomeCounts {
  uint64_t of[OUTCOME_COUNT];
} OutcomeCounts;

typedef struct ProofCounts {
  OutcomeCounts functions, group_functions, steps; // the second counts those of the first that use groups
} ProofCounts;

typedef struct UndecidedFunction {
  const char *name, *reason;
  DebugLocation location;
  bool uses_groups;
} UndecidedFunction;

typedef enum PartKind { PART_FILE, PART_LINK, PART_LINT, PART_GAIN, PART_RUN, PART_KIND_COUNT } PartKind;
typedef enum PartStatus { PART_DONE, PART_UNFINISHED, PART_FAILED, PART_STATUS_COUNT } PartStatus;

// One piece of the work.
typedef struct CheckPart {
  PartKind kind;
  const char *name;
  PartStatus status;
  const char *message; // why it is not done, or ""
  ProofCounts counts;
  VEC(UndecidedFunction) undecided;
  double seconds;
  bool from_cache;
} CheckPart;

typedef enum Measure {
  MEASURE_VTABLE_LOADS,
  MEASURE_INDIRECT_CALLS,
  MEASURE_CODE_BYTES,
  MEASURE_COUNT
} Measure;

// A function as one file defines it. Without a definition, a side is all zeros.
typedef struct Gain {
  const char *name;
  bool is_shared; // the linker keeps one of the files' copies
  uint64_t without[MEASURE_COUNT], with[MEASURE_COUNT];
} Gain;

typedef VEC(Gain) Gains;

// A line of the project, kept so that the answer can be shown where the sources are not.
typedef struct QuotedLine {
  const char *file;
  uint32_t line;
  const char *text;
} QuotedLine;

typedef struct ProjectAnswer {
  const char *database, *compiler;
  VEC(CheckPart) parts;
  VEC(Problem) problems;
  Gains gains;
  VEC(QuotedLine) quotes;
  Strings dropped, notes;
  bool has_baseline, was_interrupted;
  double seconds;
} ProjectAnswer;

// A finding of lint is a risk: it shows that the optimizer may go wrong, not that it does.
static inline bool problem_is_wrong(const Problem *problem) {
  return problem->evidence != EVIDENCE_LINT;
}

ProofOutcome outcome_of(const FunctionResult *result);
uint64_t outcomes_total(const OutcomeCounts *counts);

// A problem that is there already, as one in a shared header is, only adds its parts.
void answer_add_problem(Arena *arena, ProjectAnswer *answer, const Problem *problem);
// `more` lives in the same arena.
void answer_absorb(Arena *arena, ProjectAnswer *answer, const ProjectAnswer *more);
// Sorts, and makes each risk that a wrong result on its line confirms a note of that result.
void answer_arrange(Arena *arena, ProjectAnswer *answer);
// Keeps the lines around each problem.
void answer_quote_sources(Arena *arena, ProjectAnswer *answer);
// Null if the line was not kept.
const char *answer_quote(const ProjectAnswer *answer, const SourceFrame *frame);

ProofCounts answer_counts(const ProjectAnswer *answer);
size_t answer_count_parts(const ProjectAnswer *answer, PartKind kind);
RunOutcome answer_outcome(const ProjectAnswer *answer);

// The sum over the project, and the functions that both builds define and that gain, the greatest gain first.
Gain gains_total(Arena *arena, const Gains *gains, Gains *best);
