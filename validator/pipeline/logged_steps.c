// Steps come from one of two places. The optimizer's log of changes is exact, but LLVM prints the whole
// module around every pass on every function, so it serves for small modules and for single functions. A
// large module goes through the pipeline one pass at a time instead, and the log then pins down what that
// shows to be wrong.
#include "validator/pipeline/logged_steps.h"

#include "toolchain/pass_log.h"
#include "validator/module/pairing.h"
#include "validator/pipeline/wrong_step.h"
#include "validator/result/step_counts.h"

#include <string.h>

enum { LARGEST_LOGGED_MODULE = 128 << 10, BITCODE_DENSITY = 4 };
static const double LOGGING_SLOWDOWN = 20;

// What the steps so far say about one function.
typedef struct Tally {
  FunctionResult worst;
  bool settled;    // it is incorrect, and a single pass is to blame
  bool mismatches; // its steps end elsewhere than the whole run does
  double seconds;
} Tally;

typedef struct Stepper {
  Arena *arena;
  Optimizer optimizer;
  const ValidateOptions *options;
  const char *folder;
  Strings functions; // the steps at hand concern only these; all that are selected, if empty
  NameMap by_name;
  VEC(Tally *) tallies;
  size_t steps;
  Validation *counts; // null while steps are taken a second time
  bool gap;           // some step is missing, so the others prove nothing about the whole run
} Stepper;

static Tally *tally_of(Stepper *stepper, const char *name) {
  Tally *tally = name_map_get(&stepper->by_name, name);
  if (tally) return tally;
  tally = NEW(stepper->arena, Tally);
  tally->worst =
      (FunctionResult){.name = arena_strdup(stepper->arena, name), .verdict = VERDICT_CORRECT, .reason = ""};
  name_map_put(stepper->arena, &stepper->by_name, tally->worst.name, tally);
  PUSH(stepper->arena, &stepper->tallies, tally);
  return tally;
}

static bool still_open(void *context, const char *name) {
  const Stepper *stepper = context;
  const Tally *tally = name_map_get(&stepper->by_name, name);
  const ValidateOptions *options = stepper->options;
  return !(tally && tally->settled) && (!options->selects || options->selects(options->context, name));
}

// A step that inlines a callee is only as right as the steps that the callee has been through.
static void inherit(const Stepper *stepper, FunctionResult *result) {
  bool sees_all = !stepper->functions.count && !stepper->options->selects;
  for (size_t i = 0; i < result->expanded.count && verdict_is_proof(result->verdict); i++) {
    const char *name = result->expanded.items[i];
    const Tally *callee = name_map_get(&stepper->by_name, name);
    if (callee) result_inherit_caveats(stepper->arena, result, &callee->worst);
    Verdict verdict = !sees_all ? VERDICT_UNKNOWN : callee ? callee->worst.verdict : VERDICT_CORRECT;
    if (!verdict_is_worse(verdict, result->verdict)) continue;
    result->verdict = verdict == VERDICT_BOUNDED ? VERDICT_BOUNDED : VERDICT_UNKNOWN;
    result->reason = arena_printf(stepper->arena, "relies on the earlier steps of @%s", name);
  }
}

// A nest of passes has a name but is not `single`.
typedef struct LoggedStep {
  const char *pass;
  bool single;
  IrInput before, after;
} LoggedStep;

static bool count_result(Stepper *stepper, const LoggedStep *step, FunctionResult result, Error *error) {
  Tally *tally = tally_of(stepper, result.name);
  tally->seconds += result.seconds;
  if (stepper->counts) validation_count_step(stepper->arena, stepper->counts, step->pass, &result);
  if (tally->settled) return true;
  inherit(stepper, &result);
  result_inherit_caveats(stepper->arena, &tally->worst, &result);
  result_inherit_caveats(stepper->arena, &result, &tally->worst);
  bool fails = result.verdict == VERDICT_INCORRECT;
  if (!verdict_is_worse(result.verdict, tally->worst.verdict) && !(fails && step->single)) return true;
  tally->worst = result;
  if (!fails) {
    tally->worst.reason =
        arena_printf(stepper->arena, "at %s: %s", step->pass ? step->pass : "one step", result.reason);
    return true;
  }
  tally->settled = step->single;
  tally->worst.pass = step->pass;
  return record_wrong_step(stepper->arena, &step->before,
                           result.kind == FAILURE_INVALID_IR ? NULL : &step->after, stepper->folder,
                           stepper->options, &tally->worst, error);
}

static ValidateOptions step_options(Stepper *stepper) {
  ValidateOptions options = *stepper->options;
  options.functions = stepper->functions;
  options.may_be_empty = options.is_step = true;
  options.selects = still_open;
  options.context = stepper;
  options.progress = NULL;
  return options;
}

static bool take_step(Stepper *stepper, const LoggedStep *step, Error *error) {
  ValidateOptions options = step_options(stepper);
  Validation validation = {0};
  Error failure;
  if (!validate_inputs(stepper->arena, &step->before, &step->after, &options, &validation, &failure)) {
    stepper->gap = true;
    blame_unreadable_output(stepper->arena, &stepper->optimizer, &step->before, &step->after, &options,
                            &validation);
  }
  for (size_t i = 0; i < validation.functions.count; i++)
    if (!count_result(stepper, step, validation.functions.items[i], error)) return false;
  if (stepper->options->progress) stepper->options->progress(stepper->options->context, ++stepper->steps, 0);
  return true;
}

static IrInput snapshot_input(Arena *arena, const char *path, Snapshot snapshot) {
  return (IrInput){
      .path = path, .data = arena_strndup(arena, snapshot.data, snapshot.size), .size = snapshot.size};
}

static bool take_change(Stepper *stepper, const Change *change, Error *error) {
  Arena scratch = {0};
  const LoggedStep step = {change->pass, true, snapshot_input(&scratch, "<before the step>", change->before),
                           snapshot_input(&scratch, "<after the step>", change->after)};
  bool ok = take_step(stepper, &step, error);
  arena_free(&scratch);
  return ok;
}

// The last step ends in the output of the run without a log: the log's filter also cuts opt's output down.
static bool follow_log(Stepper *stepper, const RecoveredRun *whole, Error *error) {
  Optimizer logged = stepper->optimizer;
  logged.log = LOG_CHANGES;
  logged.logged_functions = stepper->functions;
  logged.seconds *= LOGGING_SLOWDOWN;
  OptimizerRun run;
  if (!optimizer_run(stepper->arena, &logged, &whole->input, &run, error)) return false;
  ChangeLog log = {.next = run.log};
  Change change;
  bool ok = true;
  while (ok && change_log_next(stepper->arena, &log, &change)) ok = take_change(stepper, &change, error);
  const Change last = {log.silent_pass, log.current, {whole->output.data, whole->output.size}};
  if (run.end != OPTIMIZER_FINISHED || !log.current.data)
    stepper->gap = true;
  else if (ok && !same_snapshot(last.before, last.after))
    ok = take_change(stepper, &last, error);
  optimizer_release(&run);
  return ok;
}

// The first line is the module's identifier, which says nothing.
static bool same_module(const IrInput *left, const IrInput *right) {
  return !left->is_bitcode && string_equal(strchrnul(left->data, '\n'), strchrnul(right->data, '\n'));
}

// On its own, a pass has no cached analyses and may decide otherwise than in its pipeline. The steps then
// prove nothing about the function that the pipeline really gives, unless the one refines the other.
static void mark_mismatches(Stepper *stepper, const IrInput *stepped, const IrInput *whole) {
  if (same_module(stepped, whole)) return;
  ValidateOptions options = step_options(stepper);
  Validation validation;
  Error error;
  if (!validate_inputs(stepper->arena, stepped, whole, &options, &validation, &error)) {
    stepper->gap = true;
    return;
  }
  for (size_t i = 0; i < validation.functions.count; i++)
    if (validation.functions.items[i].verdict != VERDICT_CORRECT)
      tally_of(stepper, validation.functions.items[i].name)->mismatches = true;
  for (size_t i = 0; i < validation.added.count; i++)
    tally_of(stepper, validation.added.items[i])->mismatches = true;
}

static bool follow_passes(Stepper *stepper, const RecoveredRun *whole, Error *error) {
  Strings parts = pipeline_split(stepper->arena, optimizer_expand(stepper->arena, &stepper->optimizer));
  Arena arenas[2] = {0}; // each module outlives the next run
  Optimizer part = stepper->optimizer;
  IrInput current = whole->input;
  bool ok = true;
  for (size_t i = 0; ok && i < parts.count; i++) {
    arena_reset(&arenas[i % 2]);
    part.passes = parts.items[i];
    OptimizerRun run;
    Error failure;
    bool finished =
        optimizer_run(&arenas[i % 2], &part, &current, &run, &failure) && run.end == OPTIMIZER_FINISHED;
    optimizer_release(&run);
    if (!finished) {
      stepper->gap = true;
      break;
    }
    const char *pass = pipeline_only_pass(stepper->arena, parts.items[i]);
    const char *nest = strstr(parts.items[i], "cgscc") ? "the call-graph passes" : "the loop passes";
    const LoggedStep step = {pass ? pass : nest, pass != NULL, current, run.output};
    if (!same_module(&current, &run.output)) ok = take_step(stepper, &step, error);
    current = run.output;
  }
  if (ok && !stepper->gap) mark_mismatches(stepper, &current, &whole->output);
  arena_free(&arenas[0]);
  arena_free(&arenas[1]);
  return ok;
}

// Follows the log for the functions that are incorrect with no single pass to blame yet.
static bool pin_down(Stepper *stepper, const RecoveredRun *whole, const Validation *validation,
                     Error *error) {
  for (size_t i = 0; i < validation->functions.count; i++)
    if (validation->functions.items[i].verdict == VERDICT_INCORRECT)
      tally_of(stepper, validation->functions.items[i].name);
  for (size_t i = 0; i < stepper->tallies.count; i++) {
    const Tally *tally = stepper->tallies.items[i];
    const FunctionResult *overall = validation_find(validation, tally->worst.name);
    bool fails =
        tally->worst.verdict == VERDICT_INCORRECT || (overall && overall->verdict == VERDICT_INCORRECT);
    if (fails && !tally->settled) PUSH(stepper->arena, &stepper->functions, tally->worst.name);
  }
  stepper->counts = NULL;
  return !stepper->functions.count || follow_log(stepper, whole, error);
}

// A function whose own steps are all right has taken in a callee that went wrong earlier.
static void blame_callee(const Stepper *stepper, FunctionResult *result) {
  for (size_t i = 0; i < result->expanded.count && !result->step; i++) {
    const Tally *callee = name_map_get(&stepper->by_name, result->expanded.items[i]);
    if (!callee || !callee->settled) continue;
    result->pass = callee->worst.pass;
    result->step = callee->worst.step;
  }
}

// Returns whether the result is now a proof that rests on the steps.
static bool refine(const Stepper *stepper, const Tally *tally, FunctionResult *result) {
  FunctionResult overall = *result;
  bool improves = !result_is_decided(result) && !result->vacuous && !stepper->gap && !tally->mismatches;
  if (tally->worst.verdict == VERDICT_INCORRECT || improves) {
    *result = tally->worst;
    result->line = overall.line;
    result->identical = overall.identical;
    result->uses_groups |= overall.uses_groups;
    if (result->verdict == VERDICT_CORRECT) result->reason = "proved step by step";
  }
  result->seconds = overall.seconds + tally->seconds;
  return improves && verdict_is_proof(result->verdict);
}

static void merge_tallies(const Stepper *stepper, Validation *validation) {
  NameMap merged = {0};
  bool rests_on_steps = false;
  for (size_t i = 0; i < validation->functions.count; i++) {
    FunctionResult *result = &validation->functions.items[i];
    const Tally *tally = name_map_get(&stepper->by_name, result->name);
    if (tally) rests_on_steps |= refine(stepper, tally, result);
    if (result->verdict == VERDICT_INCORRECT) blame_callee(stepper, result);
    name_map_put(stepper->arena, &merged, result->name, result);
  }
  // Functions that only some steps have, such as those inlined and deleted later.
  for (size_t i = 0; i < stepper->tallies.count; i++) {
    const FunctionResult *worst = &stepper->tallies.items[i]->worst;
    bool matters =
        worst->verdict == VERDICT_INCORRECT || (rests_on_steps && !verdict_is_proof(worst->verdict));
    if (matters && !name_map_get(&merged, worst->name)) PUSH(stepper->arena, &validation->functions, *worst);
  }
}

bool validate_logged_steps(Arena *arena, const Optimizer *optimizer, const RecoveredRun *run,
                           const char *step_folder, const ValidateOptions *options, Validation *validation,
                           Error *error) {
  Stepper stepper = {.arena = arena,
                     .optimizer = *optimizer,
                     .options = options,
                     .folder = step_folder,
                     .counts = validation};
  validation->has_steps = true;
  bool small = run->input.size * (run->input.is_bitcode ? BITCODE_DENSITY : 1) <= LARGEST_LOGGED_MODULE;
  for (size_t i = 0; options->functions.count && i < validation->functions.count; i++)
    PUSH(arena, &stepper.functions, validation->functions.items[i].name);
  bool ok = small || stepper.functions.count
                ? follow_log(&stepper, run, error)
                : follow_passes(&stepper, run, error) && pin_down(&stepper, run, validation, error);
  merge_tallies(&stepper, validation);
  return ok;
}
