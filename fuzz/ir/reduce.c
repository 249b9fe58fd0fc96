// Reduces a failure. The interpreter reports only differences on defined runs of the source, so the case
// stays well-defined by the same test that keeps it failing.
#include "fuzz/ir/failure.h"

#include "fuzz/ir/passes.h"
#include "ir/text/shrink.h"
#include "support/text.h"

// Each step that keeps a hang costs a whole time limit, so that limit is short and the steps are few.
enum { MOST_TESTS = 3000, MOST_PROOFS = 300, MOST_HANGS = 12 };
static const double HANG_SPEEDUP = 5;

typedef struct Reduction {
  Session *session;
  IrFailure *failure;
  uint64_t last_test;
  uint32_t hangs;
} Reduction;

// A merged group explains an added pin, and either explains a wrong value or UB.
static int explanatory_power(FailureKind kind) {
  return kind == FAILURE_GROUP_MERGED ? 2 : kind == FAILURE_PIN_ADDED;
}

static bool fails_alike(const IrTestResult *old, const IrTestResult *new) {
  if (old->end != new->end || old->hung != new->hung) return false;
  if (!failure_is_wrong_code(old)) return old->kind == new->kind;
  return failure_is_wrong_code(new) && explanatory_power(new->kind) >= explanatory_power(old->kind);
}

bool failure_recurs(Session *session, IrFailure *failure, const char *module, const char *pipeline) {
  IrTestCase test = {.module = module,
                     .pipeline = pipeline,
                     .seed = failure->seed,
                     .runs = failure->runs,
                     .prove = failure->result.stage == STAGE_PROVING,
                     .seconds = failure->result.hung ? session->tested.seconds / HANG_SPEEDUP : 0};
  IrTestResult result = session_try(session, &test);
  if (!fails_alike(&failure->result, &result)) return false;
  failure->module = module;
  failure->pipeline = pipeline;
  failure->result = result;
  return true;
}

static bool still_fails(void *context, const char *module) {
  Reduction *reduction = context;
  Session *session = reduction->session;
  if (session->tests > reduction->last_test || reduction->hangs > MOST_HANGS ||
      worker_stopping(session->worker))
    return false;
  bool recurs = failure_recurs(session, reduction->failure, module, reduction->failure->pipeline);
  reduction->hangs += recurs && reduction->failure->result.hung;
  return recurs;
}

// Prefers the first variant of the pass that fails, since the table lists the plainest first.
static void simplify_pass(Session *session, IrFailure *failure) {
  if (session->pipeline && string_equal(session->pipeline, failure->pipeline)) return;
  for (size_t i = 0; failure->isolated && i < pass_count(); i++) {
    const char *text = pass_text(pass_at(i), session->tested.version);
    if (!text || !string_equal(pass_at(i)->name, failure->pass)) continue;
    if (string_equal(text, failure->pipeline) || failure_recurs(session, failure, failure->module, text))
      return;
  }
}

void failure_reduce(Session *session, Arena *arena, IrFailure *failure) {
  uint64_t allowance = failure->result.stage == STAGE_PROVING ? MOST_PROOFS : MOST_TESTS;
  Reduction reduction = {session, failure, session->tests + allowance, 0};
  failure->module = shrink_module(arena, failure->module, still_fails, &reduction);
  simplify_pass(session, failure);
}
