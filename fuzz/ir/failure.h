// A failing case, on its way from discovery to a stored finding: blamed, reduced, named and confirmed.
#pragma once

#include "fuzz/ir/session.h"

typedef struct IrFailure {
  const char *module, *pipeline;
  const char *pass; // null until it is blamed
  bool isolated;    // the pipeline is that pass alone
  uint64_t seed;
  uint32_t runs;
  IrTestResult result;
} IrFailure;

// blame.c
// Finds the first wrong pass. If that pass alone does the same to its input, the two become the case.
void failure_blame(Session *session, Arena *arena, IrFailure *failure);
// Many passes call the code of a simpler one. If that one alone fails on the reduced case, it takes the
// blame.
void failure_blame_library(Session *session, IrFailure *failure);

// reduce.c
// Whether the module fails under the pipeline in the same broad way: wrong code, invalid IR, a crash or a
// hang. If so, they become the case.
bool failure_recurs(Session *session, IrFailure *failure, const char *module, const char *pipeline);
void failure_reduce(Session *session, Arena *arena, IrFailure *failure);

// cause.c
// A bit for each construct of the module that causes are told apart by.
uint32_t module_triggers(const char *module);
const char *failure_signature(Arena *arena, const IrFailure *failure); // of a reduced failure

// record.c
// Has `validate` confirm the failure from scratch, as repro.sh will, and builds the finding. Returns false if
// it does not.
bool failure_to_finding(Session *session, Arena *arena, const IrFailure *failure, Finding *finding);

static inline bool failure_is_wrong_code(const IrTestResult *result) {
  return result->end == IR_TEST_FAILED && result->kind != FAILURE_INVALID_IR &&
         result->kind != FAILURE_OPTIMIZER_CRASH;
}
