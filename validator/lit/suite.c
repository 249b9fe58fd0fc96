// Each run is validated in a worker, since most tests are too small to keep several provers busy.
#include "validator/lit/suite.h"

#include "support/file.h"
#include "support/interrupt.h"
#include "support/json_strings.h"
#include "support/path_forms.h"
#include "support/process/pool.h"
#include "toolchain/tools.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct SuiteWork {
  Arena *arena;
  const SuiteOptions *options;
  Suite *suite;
  TestedOpt tested, base;
  ValidateOptions validate;
  NameMap visited; // real paths, against loops of links and files that are named twice
} SuiteWork;

static OptRuns runs_of_file(SuiteWork *work, const char *path) {
  Arena *arena = work->arena, scratch = {0};
  OptRuns runs = {0};
  OptRun whole = {.test = path, .text = "", .label = "", .reason = "", .module = path};
  const char *passes = work->options->pipeline.passes;
  IrInput input;
  Error error;
  if (!passes && !ir_input_for_tool(&scratch, path, work->options->pipeline.opt, &input, &error))
    run_set_trouble(arena, &whole, &error);
  else if (!passes && !(passes = pipeline_named_in(arena, &input)) && !input.is_bitcode)
    runs_read(arena, path, input.data, &work->tested.catalog, &runs);
  arena_free(&scratch);
  whole.command.passes = passes;
  if (!passes && whole.status == LINE_FOLLOWED) {
    whole.status = LINE_SKIPPED;
    whole.reason = "the file has no RUN line";
  }
  if (!runs.count) PUSH(arena, &runs, whole);
  return runs;
}

static bool add_path(SuiteWork *work, const char *path, Error *error) {
  Arena *arena = work->arena;
  const char *real = path_resolve(arena, "", path);
  if (name_map_get(&work->visited, real)) return true;
  name_map_put(arena, &work->visited, real, real);
  if (!path_is_folder(path)) {
    OptRuns runs = runs_of_file(work, path);
    for (size_t i = 0; i < runs.count; i++)
      PUSH(arena, &work->suite->results, (RunResult){.run = runs.items[i]});
    work->suite->test_count++;
    return true;
  }
  Strings names = {0};
  bool ok = folder_list(arena, path, &names, error);
  for (size_t i = 0; ok && i < names.count; i++) {
    const char *name = names.items[i], *inner = path_join(arena, path, name);
    if (*name == '.' || word_list_has("Inputs Output", name, strlen(name))) continue; // as lit does
    if (path_is_folder(inner) || path_has_extension(name, ".ll") ||
        (work->options->pipeline.passes && path_has_extension(name, ".bc")))
      ok = add_path(work, inner, error);
  }
  return ok;
}

static bool open_tools(SuiteWork *work, Error *error) {
  Arena *arena = work->arena;
  const SuiteOptions *options = work->options;
  Suite *suite = work->suite;
  Pipeline base = options->pipeline;
  base.opt = suite->base_opt = options->base_opt;
  base.plugin = NULL;
  base.each_pass = false;
  suite->opt = options->pipeline.opt;
  suite->tool = suite->opt ? tool_version(arena, suite->opt, error) : linked_llvm_version(arena);
  return suite->tool && tested_opt_open(arena, &options->pipeline, &work->tested, error) &&
         (!base.opt || ((suite->base_tool = tool_version(arena, base.opt, error)) &&
                        tested_opt_open(arena, &base, &work->base, error)));
}

// Tests name their functions alike, so each run gets a folder of its own.
static const char *folder_for(Arena *arena, const char *folder, const RunResult *result, size_t index) {
  return folder ? arena_printf(arena, "%s/%zu-%s", folder, index + 1, path_basename(result->run.test)) : NULL;
}

static void serve(void *context, const char *request, Text *reply) {
  const SuiteWork *work = context;
  Arena *arena = reply->arena;
  size_t index = strtoul(request, NULL, 10);
  RunResult result = work->suite->results.items[index];
  TestedOpt tested = work->tested;
  StepOptions *steps = &tested.pipeline.steps;
  steps->wrong_folder = folder_for(arena, steps->wrong_folder, &result, index);
  steps->dump_folder = folder_for(arena, steps->dump_folder, &result, index);
  if (work->options->base_opt)
    run_compare(arena, &work->base, &tested, &work->validate, &result);
  else
    run_validate(arena, &tested, &work->validate, &result);
  json_append_and_release(reply, run_result_to_json(arena, &result), JSON_COMPACT);
}

static void receive(Arena *arena, const PoolReply *reply) {
  RunResult *result = reply->ticket;
  json_t *object = reply->end == POOL_ANSWERED ? json_loads(reply->text, 0, NULL) : NULL;
  Error error;
  if (!object || !run_result_from_json(arena, object, result, &error)) {
    if (interrupt_check(&error)) error_set(&error, "vptrcheck's worker gave no result: %.200s", reply->text);
    error.is_fault = reply->end == POOL_KILLED;
    run_set_trouble(arena, &result->run, &error);
  }
  json_decref(object);
}

static void validate_all(SuiteWork *work, size_t total) {
  const SuiteOptions *options = work->options;
  uint32_t jobs = options->validate.jobs;
  work->validate.jobs = total < jobs ? jobs / (uint32_t)total : 1;
  // No limits here: each proof and each optimizer has its own.
  Pool *pool = pool_create(work->arena, &(PoolOptions){.workers = jobs,
                                                       .seconds = INFINITY,
                                                       .memory_bytes = UINT64_MAX / 2,
                                                       .serve = serve,
                                                       .context = work,
                                                       .winds_down = true});
  PoolReply reply;
  Error error;
  for (size_t next = 0, done = 0;;) {
    if (next < work->suite->results.count && pool_has_room(pool)) {
      RunResult *result = &work->suite->results.items[next];
      const char *request = arena_printf(work->arena, "%zu", next++);
      if (result->run.status != LINE_FOLLOWED || pool_submit(pool, request, result, &error)) continue;
      error.is_fault = true;
      run_set_trouble(work->arena, &result->run, &error);
    } else if (pool_wait(pool, &reply)) {
      receive(work->arena, &reply);
      if (options->progress) options->progress(options->context, ++done, total);
    } else {
      break;
    }
  }
  pool_destroy(pool);
}

bool suite_validate(Arena *arena, const SuiteOptions *options, Suite *suite, Error *error) {
  *suite = (Suite){0};
  SuiteWork work = {.arena = arena, .options = options, .suite = suite, .validate = options->validate};
  if (!open_tools(&work, error)) return false;
  for (size_t i = 0; i < options->paths.count; i++) {
    const char *path = options->paths.items[i];
    if (!path_exists(path)) return error_set(error, "%s: no such file or folder", path);
    if (!add_path(&work, path, error)) return false;
  }
  if (!suite->test_count) return error_set(error, "%s: has no .ll file", options->paths.items[0]);
  size_t total = suite_count(suite, LINE_FOLLOWED);
  if (total) validate_all(&work, total);
  return true;
}

size_t suite_count(const Suite *suite, RunStatus status) {
  size_t count = 0;
  for (size_t i = 0; i < suite->results.count; i++) count += suite->results.items[i].run.status == status;
  return count;
}

RunOutcome suite_outcome(Arena *arena, const Suite *suite) {
  bool seen[RUN_UNDECIDED + 1] = {0};
  for (size_t i = 0; i < suite->results.count; i++) {
    const RunResult *result = &suite->results.items[i];
    BuildDifferences differences = suite->base_opt ? run_differences(arena, result) : (BuildDifferences){0};
    for (size_t j = 0; j < differences.count; j++) seen[difference_outcome(&differences.items[j])] = true;
    if (!suite->base_opt) seen[validation_outcome(&result->validation)] = true;
  }
  if (seen[RUN_FAILED]) return RUN_FAILED;
  if (seen[RUN_BROKEN] || suite_count(suite, LINE_CUT_SHORT) || !suite_count(suite, LINE_FOLLOWED) ||
      interrupt_signal())
    return RUN_BROKEN;
  return seen[RUN_UNDECIDED] || suite_count(suite, LINE_NOT_FOLLOWED) ? RUN_UNDECIDED : RUN_PASSED;
}
