// What validation says about one function. Plain data, with no reference to the IR.
#pragma once

#include "ir/source_location.h"
#include "support/vec.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum Verdict {
  VERDICT_UNKNOWN, // first, so that a result that nobody has filled in claims nothing
  VERDICT_CORRECT,
  VERDICT_BOUNDED,
  VERDICT_INCORRECT,
  VERDICT_UNSUPPORTED
} Verdict;

typedef enum FailureKind {
  FAILURE_NONE,
  FAILURE_GROUP_MERGED,
  FAILURE_PIN_ADDED,
  FAILURE_INVARIANT_ADDED,
  FAILURE_VALUE,
  FAILURE_MEMORY,
  FAILURE_CALL,
  FAILURE_POISON,
  FAILURE_UB,
  FAILURE_SYMBOL,
  FAILURE_INVALID_IR,
  FAILURE_OPTIMIZER_CRASH,
} FailureKind;

// A way in which a proof says less than it seems to.
typedef enum CaveatKind {
  CAVEAT_STORAGE_REUSE,
  CAVEAT_WHOLE_PROGRAM,
  CAVEAT_CALL_SLOT,
  CAVEAT_NO_RETURN,
  CAVEAT_PIN_CONFLICT,
  CAVEAT_COUNT
} CaveatKind;

// One executed instruction.
typedef struct TraceStep {
  const char *function; // differs from the validated one inside an expanded call
  const char *file;
  uint32_t line;     // in the file; 0 if it is not text
  uint32_t position; // 1-based line within CounterexampleSide.listing; 0 inside an expanded call
  const char *text;  // the instruction as LLVM prints it
  const char *value; // its result, or null
  const char *group; // the readable name of the group of a pointer result, or null
  bool differs;      // the first difference is here
  DebugLocation location;
} TraceStep;

typedef struct CounterexampleSide {
  const char *listing; // the function as LLVM prints it
  VEC(TraceStep) steps;
} CounterexampleSide;

typedef struct Counterexample {
  const char *summary;     // one plain sentence
  const char *consequence; // what a caller could do to be hurt, or null if the difference is plain to see
  Strings inputs;          // the arguments and the memory at entry, a line each
  Strings environment;     // what each unknown callee did, a line each
  DebugLocation location;  // the C++ that the difference is about
  CounterexampleSide source, target;
} Counterexample;

// The first wrong step of a pipeline, as two modules cut down to what the failure needs.
typedef struct WrongStep {
  const char *before, *after;           // `after` is null if the pass crashed or left invalid IR
  const char *before_path, *after_path; // null unless they were written
  const char
      *whole_before; // all that the pass may have seen, in the dialect of the opt under test; not in JSON
} WrongStep;

typedef struct FunctionResult {
  const char *name;
  uint32_t line; // of the definition in the source file; 0 if the function is proved or the file is not text
  Verdict verdict;
  const char *reason; // never null; empty for a plain proof
  bool identical, vacuous;
  bool uses_groups; // either side has a tag, a launder or a strip
  double seconds;
  FailureKind kind;
  const Counterexample *counterexample;
  const char *pass;      // the pass at fault, or null
  const WrongStep *step; // with --each-pass
  Strings relies_on;     // functions whose verdicts this one needs
  Strings expanded;      // functions whose bodies the proof looked into
  // An internal function that may have been specialised for its callers: it is as right as they are, once
  // each of them has been validated with this function expanded.
  bool needs_callers;
  const char *caveats[CAVEAT_COUNT]; // of a proof: a sentence for each that applies, or null
} FunctionResult;

enum { VERDICT_COUNT = VERDICT_UNSUPPORTED + 1, FAILURE_KIND_COUNT = FAILURE_OPTIMIZER_CRASH + 1 };

// The steps of one pass, or of all. A step is one pass on one function that it changed.
typedef struct StepCounts {
  const char *pass;
  size_t total, by_verdict[VERDICT_COUNT];
  double seconds;
} StepCounts;

// What validation says about two modules.
typedef struct Validation {
  const char *source_path, *target_path;
  VEC(FunctionResult) functions; // in the source's order
  Strings deleted, added;        // functions that only the source, or only the target, defines
  Strings notes;                 // on the modules as a whole
  bool has_steps;                // a pipeline was validated step by step
  VEC(StepCounts) passes;        // then these are its passes that changed a function, by name
} Validation;

// The order in which reports and JSON count them.
static const Verdict VERDICTS_IN_ORDER[VERDICT_COUNT] = {VERDICT_CORRECT, VERDICT_BOUNDED, VERDICT_INCORRECT,
                                                         VERDICT_UNKNOWN, VERDICT_UNSUPPORTED};

// The names that reports and JSON use, such as "bounded" and "group-merged". FAILURE_NONE is "".
const char *verdict_name(Verdict verdict);
const char *failure_kind_name(FailureKind kind);
const char *caveat_name(CaveatKind kind);
bool verdict_from_name(const char *name, Verdict *verdict);
bool failure_kind_from_name(const char *name, FailureKind *kind);

static inline bool verdict_is_proof(Verdict verdict) {
  return verdict == VERDICT_CORRECT || verdict == VERDICT_BOUNDED;
}

static inline bool result_is_decided(const FunctionResult *result) {
  return (verdict_is_proof(result->verdict) || result->verdict == VERDICT_INCORRECT) && !result->vacuous;
}

// Starts the reason of an `unknown` that is due to an interrupt or a fault of the machine, not to the
// function.
#define REASON_CUT_SHORT "cut short: "

static inline bool result_has_caveat(const FunctionResult *result, CaveatKind kind) {
  return verdict_is_proof(result->verdict) && result->caveats[kind];
}

// The first kind that applies, or CAVEAT_COUNT.
CaveatKind result_first_caveat(const FunctionResult *result);
// For a proof that rests on `other`, which is about another step or a caller. Copies what it takes.
void result_inherit_caveats(Arena *arena, FunctionResult *result, const FunctionResult *other);

// From best to worst: correct, bounded, unknown, unsupported, incorrect.
bool verdict_is_worse(Verdict verdict, Verdict than);
// The first function with the worst verdict, or null if there is none.
const FunctionResult *validation_worst(const Validation *validation);
const FunctionResult *validation_find(const Validation *validation, const char *name);
// An `incorrect` result that has a message instead of a trace.
FunctionResult optimizer_failure(Arena *arena, const char *function, FailureKind kind, const char *summary,
                                 const char *message);
