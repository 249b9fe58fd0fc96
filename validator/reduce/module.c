// Reduces a module under a pipeline: to the first wrong step, then to the function, then line by line. The
// optimizer runs in every candidate, so whatever comes out is a real failure of it.
#include "ir/text/shrink.h"
#include "support/clock.h"
#include "toolchain/optimizer.h"
#include "toolchain/pass_log.h"
#include "validator/pipeline/slice.h"
#include "validator/reduce/candidates.h"
#include "validator/result/result_json.h"

#include <string.h>

typedef struct Reducer {
  Arena *arena;
  const char *opt;
  Strings flags;
  ValidateOptions options;
  double deadline;
  Reduced *best;
} Reducer;

// Keeps the case if it still fails.
static bool try_case(Reducer *reducer, const char *module, const char *passes) {
  if (!module || !*passes) return false;
  IrInput input = ir_text_input("reduced.ll", module);
  Validation validation;
  Error error;
  Reduced *best = reducer->best;
  best->attempts++;
  // Most candidates fail, and only the one that does not is worth keeping in memory.
  Arena scratch = {0};
  const Pipeline pipeline = {.passes = passes, .opt = reducer->opt, .flags = reducer->flags};
  const FunctionResult *failure =
      validate_pipeline(&scratch, &input, &pipeline, &reducer->options, &validation, &error)
          ? first_failure(&validation, best->result.kind)
          : NULL;
  if (failure) {
    best->before = arena_strdup(reducer->arena, module);
    best->passes = passes;
    best->result = result_copy(reducer->arena, failure);
  }
  arena_free(&scratch);
  return failure != NULL;
}

static bool still_fails(void *context, const char *module) {
  Reducer *reducer = context;
  return time_remains(reducer->deadline) && try_case(reducer, module, reducer->best->passes);
}

// A pass may need the options that its pipeline gives it.
static void try_wrong_step(Reducer *reducer, const FunctionResult *failure, const Strings *parts) {
  if (!failure->step || !failure->pass || try_case(reducer, failure->step->whole_before, failure->pass))
    return;
  for (size_t i = 0; i < parts->count; i++) {
    const char *pass = pipeline_only_pass(reducer->arena, parts->items[i]);
    if (pass && string_equal(pass, failure->pass) &&
        try_case(reducer, failure->step->whole_before, parts->items[i]))
      return;
  }
}

static void try_slices(Reducer *reducer) {
  const FunctionResult failure = reducer->best->result;
  const Strings roots = {.items = (const char *[]){failure.name}, .count = 1},
                *bodies[] = {&failure.expanded, NULL};
  IrInput input = ir_text_input("", reducer->best->before);
  for (size_t i = 0; i < COUNT_OF(bodies); i++)
    if (try_case(reducer, slice_module(reducer->arena, &input, &roots, bodies[i]), reducer->best->passes))
      return;
}

static Strings split_passes(const Reducer *reducer) {
  const Optimizer optimizer = {.opt = reducer->opt, .passes = reducer->best->passes};
  return pipeline_split(reducer->arena, optimizer_expand(reducer->arena, &optimizer));
}

static void drop_passes(Reducer *reducer) {
  Strings parts = split_passes(reducer);
  for (size_t dropped = parts.count; dropped-- && time_remains(reducer->deadline);) {
    Text passes = {.arena = reducer->arena};
    for (size_t i = 0; i < parts.count; i++)
      if (i != dropped && parts.items[i])
        text_printf(&passes, "%s%s", passes.length ? "," : "", parts.items[i]);
    if (try_case(reducer, reducer->best->before, text_string(&passes))) parts.items[dropped] = NULL;
  }
}

// Bitcode becomes text through the optimizer itself, which can then read it back.
static const char *as_text(Arena *arena, const IrInput *input, const char *opt, Error *error) {
  if (!input->is_bitcode) return input->data;
  OptimizerRun run;
  if (!optimizer_run(arena, &(Optimizer){.opt = opt, .passes = "verify"}, input, &run, error)) return NULL;
  optimizer_release(&run);
  return run.output.data;
}

bool reduce_module(Arena *arena, const IrInput *input, const Pipeline *pipeline,
                   const ValidateOptions *options, double seconds, Reduced *reduced, Error *error) {
  Pipeline stepwise = {.passes = pipeline_in_full(arena, pipeline->passes),
                       .opt = pipeline->opt,
                       .flags = pipeline->flags,
                       .each_pass = true};
  Validation validation;
  if (!validate_pipeline(arena, input, &stepwise, options, &validation, error)) return false;
  const FunctionResult *failure = first_failure(&validation, FAILURE_NONE);
  if (!failure) return nothing_to_reduce(&validation, reduced);
  *reduced = (Reduced){
      .before = as_text(arena, input, pipeline->opt, error), .passes = stepwise.passes, .result = *failure};
  if (!reduced->before) return false;

  Reducer reducer = {
      arena,  pipeline->opt, pipeline->flags, candidate_options(options, failure), clock_now() + seconds,
      reduced};
  reducer.options.functions = (Strings){.items = (const char *[]){failure->name}, .count = 1};
  Strings parts = split_passes(&reducer);
  try_wrong_step(&reducer, failure, &parts);
  try_slices(&reducer);
  drop_passes(&reducer);
  shrink_module(arena, reduced->before, still_fails, &reducer);
  const char *module = reduced->before;
  if (starts_with(module, "; passes:")) module = strchrnul(module, '\n');
  reduced->before = arena_printf(arena, "; passes: %s\n%s", reduced->passes, module + strspn(module, "\n"));
  return true;
}
