#include "fuzz/cxx/failure_handler.h"

#include "fuzz/cxx/triage/filing.h"

typedef struct Screening {
  uint64_t original; // its hash
  const BatchCase *neutral;
} Screening;

static const BatchCase *screened(const FailureHandler *handler, const BatchCase *failing) {
  uint64_t hash = program_hash(&failing->program);
  for (size_t i = 0; handler->screened_with == handler->causes.known.count && i < handler->screenings.count;
       i++)
    if (handler->screenings.items[i].original == hash) return handler->screenings.items[i].neutral;
  return NULL;
}

static bool screen(FailureHandler *handler, const char *flags, const BatchCase *const *failing, size_t count,
                   Error *error) {
  Arena *arena = &handler->arena;
  arena_reset(arena);
  handler->screenings.count = handler->screenings.capacity = 0;
  handler->screened_with = handler->causes.known.count;
  BatchCase *changed = NEW_ARRAY(arena, BatchCase, count);
  size_t changed_count = 0;
  for (size_t i = 0; i < count; i++) {
    BatchCase neutral = {.program = failing[i]->program, .ending = failing[i]->ending};
    BatchCase *kept = causes_neutralize(&handler->causes, &neutral.program) ? &changed[changed_count++]
                                                                            : NEW(arena, BatchCase);
    *kept = neutral;
    PUSH(arena, &handler->screenings, (Screening){program_hash(&failing[i]->program), kept});
  }
  return batch_run(arena, &(Batch){.toolchain = handler->toolchain, .flags = flags}, changed, changed_count,
                   error);
}

static bool worker_is_stopping(const void *worker) {
  return worker_stopping(worker);
}

// The sanitizers are slow, so only a program that is about to be stored goes through them.
static bool report(FailureHandler *handler, const CxxTriage *triage, const CxxFailure *failure,
                   const Program *program) {
  worker_activity(handler->worker, "blaming");
  Blame blame;
  if (!blame_failure(triage->arena, triage->toolchain, failure, &blame, triage->error)) return false;
  Finding finding = triage_describe(triage, failure, &blame, program);
  CxxFailure sanity_run = {0};
  const char *caveat = "";
  if (!worker_knows(handler->worker, finding.signature) &&
      !triage_sanity_check(triage, failure, &sanity_run, &caveat))
    return false;
  if (*caveat) finding.summary = arena_printf(triage->arena, "%s (%s)", finding.summary, caveat);
  if (sanity_run.ending != ENDING_RIGHT)
    finding = triage_describe_own_fault(triage, &sanity_run, program);
  else if (!worker_knows(handler->worker, finding.signature))
    triage_complete(triage, failure, &blame, stop_is_due(triage->stop) ? 0 : IR_REDUCTION_SECONDS, &finding);
  causes_note_triage(&handler->causes, !worker_knows(handler->worker, finding.signature));
  causes_learn(&handler->causes, finding.signature, program);
  return worker_report(handler->worker, &finding, triage->error);
}

// A failure that also happens without the sabotage is the compiler's own bug, and is stored as such.
static bool choose_toolchain(const FailureHandler *handler, const char *flags, const Program *program,
                             Toolchain *toolchain, Error *error) {
  *toolchain = *handler->toolchain;
  if (!toolchain->sabotage) return true;
  toolchain->sabotage = SABOTAGE_NONE;
  Arena arena = {0};
  BatchCase unsabotaged = {.program = *program};
  bool ok = batch_run(&arena, &(Batch){.toolchain = toolchain, .flags = flags}, &unsabotaged, 1, error);
  if (unsabotaged.ending == ENDING_RIGHT) *toolchain = *handler->toolchain;
  arena_free(&arena);
  return ok;
}

static bool triage_program(FailureHandler *handler, const char *flags, Program program, Error *error) {
  Arena arena = {0};
  Toolchain toolchain;
  const CxxTriage triage = {&arena, &toolchain, {worker_is_stopping, handler->worker}, error};
  worker_activity(handler->worker, "reducing");
  CxxFailure failure;
  bool ok = choose_toolchain(handler, flags, &program, &toolchain, error) &&
            triage_reduce(&triage, flags, &program, &failure) &&
            (failure.ending == ENDING_RIGHT || report(handler, &triage, &failure, &program));
  if (ok && failure.ending == ENDING_RIGHT)
    worker_inconclusive(handler->worker, 1, "a program fails in its batch, but not alone");
  worker_activity(handler->worker, NULL);
  arena_free(&arena);
  return ok;
}

bool handle_failure(FailureHandler *handler, const char *flags, const BatchCase *const *failing, size_t count,
                    uint64_t programs, Error *error) {
  const char *campaign = worker_campaign(handler->worker);
  if (!screened(handler, failing[0])) {
    if (campaign && !causes_load(&handler->causes, campaign, handler->toolchain->version, error))
      return false;
    if (!screen(handler, flags, failing, count, error)) return false;
  }
  const BatchCase *neutral = screened(handler, failing[0]);
  const Program *program = &failing[0]->program;
  if (neutral->ending != ENDING_RIGHT) return triage_program(handler, flags, neutral->program, error);
  if (causes_want_sample(&handler->causes, program, programs))
    return triage_program(handler, flags, *program, error);
  const Cause *cause = causes_match(&handler->causes, program);
  if (cause) worker_hit(handler->worker, cause->signature);
  return true;
}
