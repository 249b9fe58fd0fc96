// Blame has two steps. A list of passes is simply run one by one. For what that cannot take apart, such as
// default<O2>, the optimizer logs the module after each pass, and the interpreter judges every change.
#include "fuzz/ir/failure.h"

#include "fuzz/ir/passes.h"
#include "toolchain/pass_log.h"
#include "toolchain/pipeline_text.h"

#include <string.h>

// What a logged run of the optimizer costs, in tests.
enum { LOGGED_RUN_COST = 10 };

static void isolate(IrFailure *failure, const char *pass) {
  failure->pass = pass;
  failure->isolated = true;
}

// Narrows the failure to one element of its pipeline, if that fails on what the earlier ones leave.
static void find_element(Session *session, Arena *arena, IrFailure *failure) {
  Strings elements = pipeline_split(arena, failure->pipeline);
  const char *module = failure->module;
  for (size_t i = 0; module && elements.count > 1 && i < elements.count; i++) {
    const char *element = elements.items[i];
    if (starts_with(element, "function(") && !strchr(element, ','))
      element = arena_strndup(arena, element + strlen("function("), strlen(element) - strlen("function()"));
    if (failure_recurs(session, failure, module, element)) return;
    module = session_optimize(session, arena, module, element);
  }
}

// A log names a pass but not its options, so each variant that we know is tried.
static void try_alone(Session *session, IrFailure *failure, const char *module) {
  for (size_t i = 0; module && i < pass_count() && !failure->isolated; i++) {
    const char *text = pass_text(pass_at(i), session->tested.version);
    if (text && string_equal(pass_at(i)->name, failure->pass) &&
        failure_recurs(session, failure, module, text))
      isolate(failure, failure->pass);
  }
}

static bool run_logged(Session *session, Arena *arena, const IrFailure *failure, OptimizerLog log,
                       OptimizerRun *run) {
  Optimizer optimizer = tested_optimizer_for(&session->tested, failure->pipeline);
  optimizer.log = log;
  IrInput input = {.path = "before.ll", .data = failure->module, .size = strlen(failure->module)};
  Error error;
  session->tests += session->tested.opt ? 1 : LOGGED_RUN_COST;
  return optimizer_run(arena, &optimizer, &input, run, &error);
}

static const char *snapshot_text(Arena *arena, Snapshot snapshot) {
  return snapshot.data ? arena_strndup(arena, snapshot.data, snapshot.size) : NULL;
}

// Names the pass of the first wrong change, and returns its input. Without one, returns the last module.
static const char *find_wrong_change(Session *session, Arena *arena, IrFailure *failure,
                                     const char *log_text) {
  ChangeLog log = {.next = log_text};
  bool judges = failure->result.kind != FAILURE_OPTIMIZER_CRASH;
  for (Change change; change_log_next(arena, &log, &change);) {
    IrTestCase step = {.module = snapshot_text(arena, change.before),
                       .optimized = snapshot_text(arena, change.after),
                       .seed = failure->seed,
                       .runs = failure_is_wrong_code(&failure->result) ? failure->runs : 0,
                       .prove = failure->result.stage == STAGE_PROVING};
    if (!judges || !change.pass || session_try(session, &step).end != IR_TEST_FAILED) continue;
    failure->pass = change.pass;
    return step.module;
  }
  return snapshot_text(arena, log.current);
}

static void blame_by_logs(Session *session, Arena *arena, IrFailure *failure) {
  OptimizerRun run;
  if (!failure_is_wrong_code(&failure->result) && run_logged(session, arena, failure, LOG_PASSES, &run)) {
    const char *last = run.end == OPTIMIZER_FINISHED ? NULL : last_pass_in_log(arena, run.log).pass;
    if (last) failure->pass = last;
    optimizer_release(&run);
  }
  if (!run_logged(session, arena, failure, LOG_CHANGES, &run)) return;
  const char *input = find_wrong_change(session, arena, failure, run.log);
  optimizer_release(&run);
  try_alone(session, failure, input);
}

void failure_blame(Session *session, Arena *arena, IrFailure *failure) {
  failure->pass = "unknown";
  find_element(session, arena, failure);
  const char *only = pipeline_only_pass(arena, failure->pipeline);
  if (only)
    isolate(failure, only);
  else if (failure->result.end == IR_TEST_FAILED)
    blame_by_logs(session, arena, failure);
}

void failure_blame_library(Session *session, IrFailure *failure) {
  if (!failure->isolated || failure->result.end != IR_TEST_FAILED) return;
  const char *library = starts_with(failure->pass, "attributor") ? "attributor"
                        : string_equal(failure->pass, "ipsccp")  ? "sccp"
                                                                 : "instsimplify";
  if (!string_equal(failure->pass, library) && failure_recurs(session, failure, failure->module, library))
    failure->pass = library;
}
