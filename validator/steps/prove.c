// A step is cut out when a worker is free for it. It starts with its narrowest slices, and gets wider ones
// for as long as something that they lack may be why it fails.
#include "validator/steps/prove.h"

#include "support/clock.h"
#include "support/interrupt.h"
#include "support/random.h"
#include "validator/module/jobs.h"
#include "validator/module/pairing.h"
#include "validator/result/outcome.h"
#include "validator/steps/step_key.h"
#include "validator/steps/worker.h"

#include <assert.h>
#include <stdlib.h>

// Past this size, only a counterexample is worth wider slices.
enum { LARGEST_SLICES_WORTH_A_TRY = 1 << 20 };

typedef struct Attempt {
  Step *step;
  size_t size;     // of the slices that gave the step's result so far
  bool is_suspect; // narrower slices had a counterexample
  bool has_crashed, was_killed;
  Arena arena; // while a worker has it
  StepKey key;
  struct Outcome *outcome;
  struct Attempt *next_waiting;
} Attempt;

// What equal slices share.
typedef struct Outcome {
  bool is_running, is_known;
  FunctionResult result; // without names
  Attempt *waiting;
} Outcome;

typedef struct Scheduler {
  Arena *arena, scratch;
  const StepPlan *plan;
  const ValidateOptions *options;
  const StepOptions *step_options;
  double timeout;
  const char *settings;
  Pool *pool;
  VEC(Attempt *) queue, retries;
  size_t next, done;
  NameMap outcomes;
} Scheduler;

double step_timeout(const StepPlan *plan, const ValidateOptions *options) {
  if (!options->hurries_among_many || options->functions.count || plan->steps.count <= MANY_CHANGED_FUNCTIONS)
    return options->strategy.timeout;
  return plan->steps.count > MANY_STEPS ? TIMEOUT_AMONG_MANY_STEPS_SECONDS : TIMEOUT_AMONG_MANY_SECONDS;
}

static void want(Scheduler *scheduler, Step *step) {
  Attempt *attempt = NEW(scheduler->arena, Attempt);
  attempt->step = step;
  step->state = STEP_WANTED;
  PUSH(scheduler->arena, &scheduler->queue, attempt);
}

// The step, and those of its symbol before it.
static void want_chain(Scheduler *scheduler, Step *last) {
  for (Step *step = last; step && step->state == STEP_UNWANTED; step = step->previous) want(scheduler, step);
}

static void want_what_it_rests_on(Scheduler *scheduler, const Step *step) {
  const StepPlan *plan = scheduler->plan;
  if (scheduler->queue.count == plan->steps.count || scheduler->step_options->sample) return;
  StepList interfaces = interface_steps(&scheduler->scratch, plan, step);
  for (size_t i = 0; i < interfaces.count; i++) want_chain(scheduler, interfaces.items[i]);
  for (size_t i = 0; i < step->result.expanded.count; i++) {
    const RecordedSymbol *callee = name_map_get(&plan->record->by_name, step->result.expanded.items[i]);
    if (callee) want_chain(scheduler, step_before(plan, callee, step->moment));
  }
}

static void finish(Scheduler *scheduler, Step *step) {
  const StepOptions *step_options = scheduler->step_options;
  FunctionResult *result = &step->result;
  assert(result->reason && step->state == STEP_WANTED);
  step->state = STEP_DONE;
  result->name = step->symbol->name;
  result->pass = step->pass;
  result->line = 0;
  result->needs_callers = false;
  if (verdict_is_proof(result->verdict)) want_what_it_rests_on(scheduler, step);
  if (step_options->report && step_counts(step)) step_options->report(step_options->context, step);
  if (step_options->progress)
    step_options->progress(step_options->context, ++scheduler->done, scheduler->queue.count);
}

static bool may_need_more(const FunctionResult *result) {
  return result->verdict == VERDICT_INCORRECT ||
         (result->verdict == VERDICT_UNKNOWN && !result_ran_out(result));
}

static void conclude(Scheduler *scheduler, Attempt *attempt, FunctionResult result) {
  Step *step = attempt->step;
  result.seconds += step->result.seconds;
  step->result = result;
  attempt->is_suspect |= result.verdict == VERDICT_INCORRECT;
  if (!may_need_more(&result) || step->width == WIDTH_CLOSED) {
    finish(scheduler, step);
    return;
  }
  step->width++;
  PUSH(scheduler->arena, &scheduler->retries, attempt);
}

static FunctionResult undecided(const char *reason) {
  return (FunctionResult){.verdict = VERDICT_UNKNOWN, .reason = reason};
}

static void cut_short(Scheduler *scheduler, Attempt *attempt, const char *cause) {
  conclude(scheduler, attempt, undecided(arena_printf(scheduler->arena, REASON_CUT_SHORT "%s", cause)));
}

// Returns false if the slices are no better than the last, and the attempt has been dealt with.
static bool is_worth_a_try(Scheduler *scheduler, Attempt *attempt, const SlicePair *slices) {
  Step *step = attempt->step;
  if (step->width == WIDTH_NARROW) return true;
  if (slices->size == attempt->size) {
    FunctionResult same = step->result;
    same.seconds = 0;
    conclude(scheduler, attempt, same);
    return false;
  }
  if (attempt->is_suspect || slices->size <= LARGEST_SLICES_WORTH_A_TRY) return true;
  step->width--;
  finish(scheduler, step);
  return false;
}

static double timeout_of(const Scheduler *scheduler, const Attempt *attempt) {
  return attempt->is_suspect ? scheduler->options->strategy.timeout : scheduler->timeout;
}

static Outcome *outcome_of(Scheduler *scheduler, const char *key, double timeout) {
  Outcome *outcome = name_map_get(&scheduler->outcomes, key);
  if (outcome) return outcome;
  outcome = NEW(scheduler->arena, Outcome);
  name_map_put(scheduler->arena, &scheduler->outcomes, arena_strdup(scheduler->arena, key), outcome);
  const StepCache *cache = &scheduler->step_options->cache;
  outcome->is_known =
      cache->find && cache->find(cache->context, scheduler->arena, key, timeout, &outcome->result);
  return outcome;
}

static void dispatch(Scheduler *scheduler, Attempt *attempt) {
  Step *step = attempt->step;
  Arena *arena = &scheduler->scratch;
  StepRequest request = {
      step->symbol->name,
      slice_step(arena, scheduler->plan->record, step->symbol, step->moment, step->width, false),
      timeout_of(scheduler, attempt), attempt->has_crashed};
  if (!is_worth_a_try(scheduler, attempt, &request.slices)) return;
  StepKey key = step_key(arena, &request.slices, step->symbol, scheduler->settings);
  Outcome *outcome = outcome_of(scheduler, key.digest.hex, request.timeout);
  Error error;
  if (outcome->is_known) {
    FunctionResult shared = result_with_names(scheduler->arena, &key, &outcome->result);
    shared.seconds = 0;
    attempt->size = request.slices.size;
    conclude(scheduler, attempt, shared);
  } else if (outcome->is_running) {
    attempt->next_waiting = outcome->waiting;
    outcome->waiting = attempt;
  } else if (!step_pool_submit(scheduler->pool, arena, &request, attempt, &error)) {
    cut_short(scheduler, attempt, error.message);
  } else {
    outcome->is_running = true;
    attempt->outcome = outcome;
    attempt->size = request.slices.size;
    attempt->key = (StepKey){.digest = key.digest};
    for (size_t i = 0; i < key.globals.count; i++)
      PUSH(&attempt->arena, &attempt->key.globals, arena_strdup(&attempt->arena, key.globals.items[i]));
  }
}

static void start(Scheduler *scheduler, Attempt *attempt) {
  double deadline = scheduler->step_options->deadline;
  Error error;
  arena_reset(&scheduler->scratch);
  if (!interrupt_check(&error))
    cut_short(scheduler, attempt, error.message);
  else if (deadline > 0 && clock_now() > deadline)
    conclude(scheduler, attempt, undecided(REASON_PAST_DEADLINE));
  else
    dispatch(scheduler, attempt);
}

// A counterexample and most caveats quote instructions, so each step finds its own.
static void share(Scheduler *scheduler, const Attempt *attempt, const FunctionResult *result) {
  if (result->verdict == VERDICT_INCORRECT || result_is_cut_short(result) ||
      result_has_caveat(result, CAVEAT_NO_RETURN) || result_has_caveat(result, CAVEAT_PIN_CONFLICT))
    return;
  Outcome *outcome = attempt->outcome;
  outcome->is_known = true;
  outcome->result = result_without_names(scheduler->arena, &attempt->key, result);
  const StepCache *cache = &scheduler->step_options->cache;
  if (cache->store)
    cache->store(cache->context, attempt->key.digest.hex, timeout_of(scheduler, attempt), &outcome->result);
}

static void receive(Scheduler *scheduler, const PoolReply *reply) {
  Attempt *attempt = reply->ticket;
  Outcome *outcome = attempt->outcome;
  outcome->is_running = false;
  for (; outcome->waiting; outcome->waiting = outcome->waiting->next_waiting)
    PUSH(scheduler->arena, &scheduler->retries, outcome->waiting);
  bool *has_failed = pool_may_have_crashed(reply) ? &attempt->has_crashed
                     : reply->end == POOL_KILLED  ? &attempt->was_killed
                                                  : NULL;
  if (has_failed && !*has_failed) {
    *has_failed = true;
    attempt->size = 0;
    PUSH(scheduler->arena, &scheduler->retries, attempt);
  } else {
    ValidateOptions limits = *scheduler->options;
    limits.strategy.timeout = timeout_of(scheduler, attempt);
    FunctionResult result = result_of_reply(scheduler->arena, &limits, reply);
    share(scheduler, attempt, &result);
    conclude(scheduler, attempt, result);
  }
  arena_free(&attempt->arena);
}

typedef struct Turn {
  uint64_t rank;
  RecordedSymbol *symbol;
} Turn;

static int by_rank(const void *left, const void *right) {
  uint64_t first = ((const Turn *)left)->rank, second = ((const Turn *)right)->rank;
  return (first > second) - (first < second);
}

// Functions that use groups come first. Beyond that the order is as good as random, so that the time so far
// predicts the time left.
static uint64_t rank_of(const RecordedSymbol *symbol) {
  bool uses_groups = false;
  for (size_t i = 0; i < symbol->versions.count; i++) uses_groups |= symbol->versions.items[i]->uses_groups;
  return (uint64_t)!uses_groups << 63 | hash_mix(0, hash_string(symbol->name)) >> 1;
}

static StepList selected_steps(Scheduler *scheduler) {
  const StepPlan *plan = scheduler->plan;
  VEC(Turn) turns = {0};
  for (size_t i = 0; i < plan->record->symbols.count; i++) {
    RecordedSymbol *symbol = plan->record->symbols.items[i];
    if (plan->chains[i].count && options_select(&scheduler->scratch, scheduler->options, symbol->name))
      PUSH(&scheduler->scratch, &turns, (Turn){rank_of(symbol), symbol});
  }
  if (turns.count) qsort(turns.items, turns.count, sizeof *turns.items, by_rank);
  StepList steps = {0};
  for (size_t i = 0; i < turns.count; i++) {
    const StepList *chain = &plan->chains[turns.items[i].symbol->index];
    for (size_t j = 0; j < chain->count; j++) PUSH(&scheduler->scratch, &steps, chain->items[j]);
  }
  return steps;
}

// Knuth's selection sampling, with a fixed seed.
static void want_selected(Scheduler *scheduler) {
  StepList steps = selected_steps(scheduler);
  uint64_t sample = scheduler->step_options->sample;
  Random random = {0};
  for (size_t i = 0; i < steps.count; i++)
    if (!sample || random_below(&random, (uint32_t)(steps.count - i)) < sample - scheduler->queue.count)
      want(scheduler, steps.items[i]);
}

void prove_steps(Arena *arena, const StepPlan *plan, const ValidateOptions *options,
                 const StepOptions *step_options) {
  Scheduler scheduler = {
      .arena = arena,
      .plan = plan,
      .options = options,
      .step_options = step_options,
      .timeout = step_options->timeout > 0 ? step_options->timeout : step_timeout(plan, options),
      .settings = arena_printf(arena, "%u %u %u %d %d", options->llvm_version,
                               options->strategy.source_unroll, options->strategy.target_unroll,
                               options->strategy.reuses_storage, options->at_link_time),
      .pool = step_pool_create(arena, options)};
  want_selected(&scheduler);
  for (PoolReply reply;;) {
    bool has_work = scheduler.retries.count || scheduler.next < scheduler.queue.count;
    if (has_work && pool_has_room(scheduler.pool))
      start(&scheduler, scheduler.retries.count ? scheduler.retries.items[--scheduler.retries.count]
                                                : scheduler.queue.items[scheduler.next++]);
    else if (pool_wait(scheduler.pool, &reply))
      receive(&scheduler, &reply);
    else
      break;
  }
  for (size_t i = 0; i < scheduler.queue.count; i++)
    assert(scheduler.queue.items[i]->step->state == STEP_DONE);
  pool_destroy(scheduler.pool);
  arena_free(&scheduler.scratch);
}
