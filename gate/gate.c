// Each source is replayed in a worker, so that one that crashes costs only its own cases.
#include "gate/gate.h"

#include "gate/replay.h"
#include "gate/run_json.h"
#include "support/interrupt.h"
#include "support/json_strings.h"
#include "support/process/pool.h"
#include "toolchain/tools.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

typedef struct Work {
  Sources sources;
  GateTools tools;
} Work;

static bool find_sources(Arena *arena, const GateOptions *options, const Baseline *baseline, Work *work,
                         GateRun *run, Error *error) {
  Sources found = {0};
  for (size_t i = 0; i < options->paths.count; i++)
    if (!sources_find(arena, options->paths.items[i], &found, error)) return false;
  sources_name(arena, &found, baseline);
  for (size_t i = 0; i < found.count; i++) {
    if (found.items[i].kind == SOURCE_OTHER && !found.items[i].in_baseline)
      PUSH(arena, &run->skipped, found.items[i].path);
    else
      PUSH(arena, &work->sources, found.items[i]);
  }
  return work->sources.count ||
         error_set(
             error,
             "%s%s: no cases: expected pairs, modules with a '; passes:' line, lit tests, programs with an "
             "'// expect:' line, or findings",
             options->paths.items[0], options->paths.count > 1 ? " and the other paths" : "");
}

// A tool that the user named must work even if no case needs it, since a typing mistake must not pass.
static bool find_tools(Arena *arena, const GateOptions *options, Work *work, GateRun *run, Error *error) {
  GateTools *tools = &work->tools;
  *tools = (GateTools){.cc = options->cc,
                       .opt = options->opt,
                       .tested.pipeline.flags = options->flags,
                       .timeout = options->timeout};
  for (size_t i = 0; i < work->sources.count; i++) {
    if (!tools->cc && source_needs_cc(&work->sources.items[i])) tools->cc = DEFAULT_CXX;
    if (!tools->opt && source_needs_opt(&work->sources.items[i])) tools->opt = DEFAULT_OPT;
  }
  if (tools->cc && !(tools->cc_version = tool_version(arena, tools->cc, error))) return false;
  if (tools->opt && !(tools->opt_version = tool_version(arena, tools->opt, error))) return false;
  if (tools->cc) PUSH(arena, &run->compilers, tools->cc_version);
  if (tools->opt) PUSH(arena, &run->compilers, tools->opt_version);
  return true;
}

// A test with nothing to validate is no case, unless the baseline expects it to be one.
static bool read_tests(Arena *arena, Work *work, GateRun *run, Error *error) {
  TestedOpt *tested = &work->tools.tested;
  size_t kept = 0;
  for (size_t i = 0; i < work->sources.count; i++) {
    Source source = work->sources.items[i];
    OptRuns runs = {0};
    if (source.kind == SOURCE_TEST) {
      const Pipeline pipeline = {.opt = work->tools.opt, .flags = tested->pipeline.flags};
      if (!tested->pipeline.opt && !tested_opt_open(arena, &pipeline, tested, error)) return false;
      runs_read(arena, source.path, source.script, &tested->catalog, &runs);
    }
    for (size_t j = 0; j < runs.count; j++) {
      const OptRun *line = &runs.items[j];
      if (line->status == LINE_SKIPPED)
        PUSH(arena, &run->idle_lines, arena_printf(arena, "%s:%u: %s", line->test, line->line, line->reason));
      else
        PUSH(arena, &source.runs, *line);
    }
    if (source.kind != SOURCE_TEST || source.runs.count || source.in_baseline)
      work->sources.items[kept++] = source;
  }
  work->sources.count = kept;
  return kept || error_set(error, "no cases: no RUN line has anything to validate, such as %s",
                           run->idle_lines.items[0]);
}

static void serve(void *context, const char *request, Text *reply) {
  const Work *work = context;
  GateCases cases =
      replay_source(reply->arena, &work->sources.items[strtoul(request, NULL, 10)], &work->tools);
  json_append_and_release(reply, gate_cases_to_json(&cases), JSON_COMPACT);
}

static void add_cases(Arena *arena, const Work *work, const Source *source, GateCases *cases,
                      GateCases *all) {
  assert(cases->count > 0); // a source that left no case could never fail the gate
  label_cases(arena, source, &work->tools, cases);
  for (size_t i = 0; i < cases->count; i++) PUSH(arena, all, cases->items[i]);
}

static void add_cut_short(Arena *arena, const Work *work, const Source *source, const Error *fault,
                          GateCases *all) {
  GateCase item = undecided_case(arena_strdup(arena, fault->message));
  item.cut_short = true;
  add_cases(arena, work, source, &(GateCases){.items = &item, .count = 1}, all);
}

// Compilers and proofs run in processes of their own, so the death of a worker says nothing of its case.
static void receive(Arena *arena, const Work *work, const PoolReply *reply, GateCases *all) {
  json_t *array = reply->end == POOL_ANSWERED ? json_loads(reply->text, 0, NULL) : NULL;
  GateCases cases = {0};
  Error error;
  if (array && gate_cases_from_json(arena, array, &cases, &error)) {
    add_cases(arena, work, reply->ticket, &cases, all);
  } else {
    if (interrupt_check(&error)) error_set(&error, "vptrcheck's worker gave no result: %.200s", reply->text);
    add_cut_short(arena, work, reply->ticket, &error, all);
  }
  json_decref(array);
}

static void replay_all(Arena *arena, Work *work, uint32_t jobs, GateCases *cases) {
  // No limits here: each proof, compilation and run has its own.
  const PoolOptions options = {.workers = jobs,
                               .seconds = INFINITY,
                               .memory_bytes = UINT64_MAX / 2,
                               .serve = serve,
                               .context = work,
                               .winds_down = true};
  Pool *pool = pool_create(arena, &options);
  PoolReply reply;
  Error error;
  for (size_t next = 0;;) {
    if (next < work->sources.count && pool_has_room(pool)) {
      Source *source = &work->sources.items[next];
      if (!pool_submit(pool, arena_printf(arena, "%zu", next++), source, &error))
        add_cut_short(arena, work, source, &error, cases);
    } else if (pool_wait(pool, &reply)) {
      receive(arena, work, &reply, cases);
    } else {
      break;
    }
  }
  pool_destroy(pool);
}

bool gate_run(Arena *arena, const GateOptions *options, const Baseline *baseline, GateRun *run,
              Error *error) {
  *run = (GateRun){0};
  Work work = {0};
  if (!find_sources(arena, options, baseline, &work, run, error) ||
      !find_tools(arena, options, &work, run, error) || !read_tests(arena, &work, run, error))
    return false;
  replay_all(arena, &work, (uint32_t)options->jobs, &run->cases);
  gate_compare(arena, run, baseline);
  return true;
}
