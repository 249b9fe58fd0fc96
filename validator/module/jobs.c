// A request is the index of the pair, `has_crashed` and `checks_attributes` as 0 or 1, then the index of each
// global to inline.
// A reply is the result as JSON.
#include "validator/module/jobs.h"

#include "support/clock.h"
#include "support/interrupt.h"
#include "support/json_strings.h"
#include "validator/result/result_json.h"
#include "validator/strategy/specialization.h"

#include <assert.h>
#include <stdlib.h>

static FunctionResult prove_attributes(Prover *prover, Arena *arena, const Pair *pair,
                                       const StrategyOptions *strategy) {
  bool is_exact;
  const IrFunction *plain = without_gained_attributes(arena, pair->source, pair->target, &is_exact);
  if (!plain) return (FunctionResult){.verdict = VERDICT_CORRECT, .reason = ""};
  FunctionResult result = prover_decide(prover, arena, plain, pair->target, strategy);
  return result.verdict != VERDICT_INCORRECT || is_exact
             ? result
             : (FunctionResult){.verdict = VERDICT_UNKNOWN, .reason = result.reason};
}

static FunctionResult prove(Prover *prover, Arena *arena, const ValidateOptions *options, const Job *job) {
  const Pair *pair = job->pair;
  StrategyOptions strategy = options->strategy;
  strategy.must_inline = (Strings){0};
  for (size_t i = 0; i < options->strategy.must_inline.count; i++)
    PUSH(arena, &strategy.must_inline, options->strategy.must_inline.items[i]);
  for (size_t i = 0; i < job->must_inline.count; i++)
    PUSH(arena, &strategy.must_inline, job->must_inline.items[i]);
  strategy.after_crash |= job->has_crashed;
  double started = clock_now();
  FunctionResult result = job->checks_attributes
                              ? prove_attributes(prover, arena, pair, &strategy)
                              : prover_decide(prover, arena, pair->source, pair->target, &strategy);
  result.name = pair->name;
  result.seconds = clock_now() - started;
  return result;
}

static const char *write_request(Jobs *jobs, const Job *job) {
  Text request = {.arena = jobs->arena};
  text_printf(&request, "%td %d %d", job->pair - jobs->pairing->pairs.items, job->has_crashed,
              job->checks_attributes);
  for (size_t i = 0; i < job->must_inline.count; i++)
    text_printf(&request, " %u", ir_find_global(job->pair->source->module, job->must_inline.items[i])->index);
  return request.data;
}

static void serve(void *context, const char *request, Text *reply) {
  Jobs *jobs = context;
  if (!jobs->prover) jobs->prover = prover_create();
  char *next;
  size_t index = strtoul(request, &next, 10);
  assert(index < jobs->pairing->pairs.count);
  Job job = {.pair = &jobs->pairing->pairs.items[index]};
  job.has_crashed = strtoul(next, &next, 10) != 0;
  job.checks_attributes = strtoul(next, &next, 10) != 0;
  while (*next)
    PUSH(reply->arena, &job.must_inline, job.pair->source->module->globals[strtoul(next, &next, 10)]->name);
  FunctionResult result = prove(jobs->prover, reply->arena, jobs->options, &job);
  json_append_and_release(reply, result_to_json(&result), JSON_COMPACT);
}

static FunctionResult unknown(const char *reason, double seconds) {
  return (FunctionResult){.verdict = VERDICT_UNKNOWN, .reason = reason, .seconds = seconds};
}

static FunctionResult cut_short(Arena *arena, const char *cause, double seconds) {
  return unknown(arena_printf(arena, REASON_CUT_SHORT "%s", cause), seconds);
}

FunctionResult result_of_reply(Arena *arena, const ValidateOptions *options, const PoolReply *reply) {
  Error error;
  switch (reply->end) {
  case POOL_KILLED:
    if (interrupt_check(&error)) error_set(&error, "the prover was killed by %s", reply->text);
    return cut_short(arena, error.message, reply->seconds);
  case POOL_TIMED_OUT:
    return unknown(arena_printf(arena, "timeout after %g s", options->strategy.timeout), reply->seconds);
  case POOL_OUT_OF_MEMORY:
    return unknown(arena_printf(arena, "out of memory (the limit is %llu MB)",
                                (unsigned long long)options->memory_megabytes),
                   reply->seconds);
  case POOL_ASSERTION_FAILED: return unknown(arena_strdup(arena, reply->text), reply->seconds);
  case POOL_CRASHED:
    return unknown(arena_printf(arena, "internal error: the prover ended with %s", reply->text),
                   reply->seconds);
  case POOL_ANSWERED: break;
  }
  json_t *object = json_loads(reply->text, 0, NULL);
  FunctionResult result;
  if (!result_from_json(arena, object, &result))
    result = unknown("internal error: an unreadable result", reply->seconds);
  json_decref(object);
  return result;
}

// The prover's arena can be large, so the result is copied out of it.
static FunctionResult prove_here(Jobs *jobs, const Job *job) {
  Arena scratch = {0};
  FunctionResult result = prove(jobs->options->prover, &scratch, jobs->options, job);
  result = result_copy(jobs->arena, &result);
  arena_free(&scratch);
  return result;
}

void jobs_start(Jobs *jobs, Arena *arena, const Pairing *pairing, const ValidateOptions *options) {
  *jobs = (Jobs){.arena = arena, .pairing = pairing, .options = options};
  if (options->prover) return;
  jobs->pool = pool_create(arena, &(PoolOptions){.workers = options->jobs ? options->jobs : 1,
                                                 .seconds = options->strategy.timeout + GRACE_SECONDS,
                                                 .memory_bytes = options->memory_megabytes << 20,
                                                 .serve = serve,
                                                 .context = jobs});
}

void jobs_stop(Jobs *jobs) {
  if (jobs->pool) pool_destroy(jobs->pool);
}

static int64_t priority(const Jobs *jobs, const Job *job) {
  int64_t size = (int64_t)job->pair->source->inst_count + job->pair->target->inst_count;
  return jobs->options->jobs > 1 ? size : -size;
}

void jobs_submit(Jobs *jobs, Job *job) {
  PUSH(jobs->arena, &jobs->waiting, job);
  Job **heap = jobs->waiting.items;
  size_t hole = jobs->waiting.count - 1;
  for (; hole && priority(jobs, heap[(hole - 1) / 2]) < priority(jobs, job); hole = (hole - 1) / 2)
    heap[hole] = heap[(hole - 1) / 2];
  heap[hole] = job;
  jobs->submitted++;
}

static Job *take_next(Jobs *jobs) {
  Job **heap = jobs->waiting.items;
  size_t count = --jobs->waiting.count, hole = 0;
  Job *first = heap[0], *last = heap[count];
  for (size_t child = 1; child < count; hole = child, child = 2 * hole + 1) {
    if (child + 1 < count && priority(jobs, heap[child + 1]) > priority(jobs, heap[child])) child++;
    if (priority(jobs, heap[child]) <= priority(jobs, last)) break;
    heap[hole] = heap[child];
  }
  heap[hole] = last;
  return first;
}

static Job *finish(Jobs *jobs, Job *job, FunctionResult result) {
  job->result = result;
  jobs->done++;
  if (jobs->options->progress) jobs->options->progress(jobs->options->context, jobs->done, jobs->submitted);
  return job;
}

Job *jobs_wait(Jobs *jobs) {
  while (jobs->waiting.count && (!jobs->pool || pool_has_room(jobs->pool))) {
    Job *job = take_next(jobs);
    if (!jobs->pool) return finish(jobs, job, prove_here(jobs, job));
    Error error;
    if (!pool_submit(jobs->pool, write_request(jobs, job), job, &error))
      return finish(jobs, job, cut_short(jobs->arena, error.message, 0));
  }
  PoolReply reply;
  if (!jobs->pool || !pool_wait(jobs->pool, &reply)) return NULL;
  Job *job = reply.ticket;
  bool *has_failed = pool_may_have_crashed(&reply) ? &job->has_crashed
                     : reply.end == POOL_KILLED    ? &job->was_killed
                                                   : NULL;
  if (!has_failed || *has_failed)
    return finish(jobs, job, result_of_reply(jobs->arena, jobs->options, &reply));
  *has_failed = true;
  jobs_submit(jobs, job);
  jobs->submitted--;
  return jobs_wait(jobs);
}
