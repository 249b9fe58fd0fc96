#include "validator/result/result.h"

#include "support/text.h"

#include <string.h>

static const char *const VERDICT_NAMES[VERDICT_COUNT] = {
    [VERDICT_CORRECT] = "correct", [VERDICT_BOUNDED] = "bounded",         [VERDICT_INCORRECT] = "incorrect",
    [VERDICT_UNKNOWN] = "unknown", [VERDICT_UNSUPPORTED] = "unsupported",
};

static const char *const KIND_NAMES[FAILURE_KIND_COUNT] = {
    [FAILURE_NONE] = "",
    [FAILURE_GROUP_MERGED] = "group-merged",
    [FAILURE_PIN_ADDED] = "pin-added",
    [FAILURE_INVARIANT_ADDED] = "invariant-added",
    [FAILURE_VALUE] = "value",
    [FAILURE_MEMORY] = "memory",
    [FAILURE_CALL] = "call",
    [FAILURE_POISON] = "poison",
    [FAILURE_UB] = "ub",
    [FAILURE_SYMBOL] = "symbol",
    [FAILURE_INVALID_IR] = "invalid-ir",
    [FAILURE_OPTIMIZER_CRASH] = "optimizer-crash",
};

const char *verdict_name(Verdict verdict) {
  return VERDICT_NAMES[verdict];
}

const char *failure_kind_name(FailureKind kind) {
  return KIND_NAMES[kind];
}

const char *caveat_name(CaveatKind kind) {
  static const char *const NAMES[CAVEAT_COUNT] = {[CAVEAT_STORAGE_REUSE] = "storage-reuse",
                                                  [CAVEAT_WHOLE_PROGRAM] = "whole-program",
                                                  [CAVEAT_CALL_SLOT] = "call-slot",
                                                  [CAVEAT_NO_RETURN] = "no-return",
                                                  [CAVEAT_PIN_CONFLICT] = "pin-conflict"};
  return NAMES[kind];
}

CaveatKind result_first_caveat(const FunctionResult *result) {
  CaveatKind kind = 0;
  while (kind < CAVEAT_COUNT && !result_has_caveat(result, kind)) kind++;
  return kind;
}

void result_inherit_caveats(Arena *arena, FunctionResult *result, const FunctionResult *other) {
  // The other kinds name instructions of one version of one function.
  for (CaveatKind kind = CAVEAT_STORAGE_REUSE; kind <= CAVEAT_CALL_SLOT; kind++)
    if (other->caveats[kind]) result->caveats[kind] = arena_strdup(arena, other->caveats[kind]);
}

static size_t find_name(const char *const *names, size_t count, const char *name) {
  size_t index = 0;
  while (index < count && !string_equal(names[index], name)) index++;
  return index;
}

bool verdict_from_name(const char *name, Verdict *verdict) {
  size_t index = find_name(VERDICT_NAMES, VERDICT_COUNT, name);
  if (index < VERDICT_COUNT) *verdict = (Verdict)index;
  return index < VERDICT_COUNT;
}

bool failure_kind_from_name(const char *name, FailureKind *kind) {
  size_t index = find_name(KIND_NAMES, FAILURE_KIND_COUNT, name);
  if (index < FAILURE_KIND_COUNT) *kind = (FailureKind)index;
  return index < FAILURE_KIND_COUNT;
}

bool verdict_is_worse(Verdict verdict, Verdict than) {
  static const int ranks[VERDICT_COUNT] = {[VERDICT_CORRECT] = 0,
                                           [VERDICT_BOUNDED] = 1,
                                           [VERDICT_UNKNOWN] = 2,
                                           [VERDICT_UNSUPPORTED] = 3,
                                           [VERDICT_INCORRECT] = 4};
  return ranks[verdict] > ranks[than];
}

const FunctionResult *validation_worst(const Validation *validation) {
  const FunctionResult *worst = NULL;
  for (size_t i = 0; i < validation->functions.count; i++)
    if (!worst || verdict_is_worse(validation->functions.items[i].verdict, worst->verdict))
      worst = &validation->functions.items[i];
  return worst;
}

const FunctionResult *validation_find(const Validation *validation, const char *name) {
  for (size_t i = 0; i < validation->functions.count; i++)
    if (string_equal(validation->functions.items[i].name, name)) return &validation->functions.items[i];
  return NULL;
}

FunctionResult optimizer_failure(Arena *arena, const char *function, FailureKind kind, const char *summary,
                                 const char *message) {
  enum { QUOTED_LINES = 8, LONGEST_QUOTED_LINE = 300 };
  Counterexample *example = NEW(arena, Counterexample);
  *example = (Counterexample){.summary = summary, .source.listing = "", .target.listing = ""};
  for (const char *line = message; *line && example->environment.count < QUOTED_LINES;) {
    size_t length = strcspn(line, "\n");
    if (length)
      PUSH(arena, &example->environment,
           arena_strndup(arena, line, length < LONGEST_QUOTED_LINE ? length : LONGEST_QUOTED_LINE));
    line += length + (line[length] == '\n');
  }
  return (FunctionResult){.name = arena_strdup(arena, function),
                          .verdict = VERDICT_INCORRECT,
                          .reason = summary,
                          .kind = kind,
                          .counterexample = example};
}
