// Validates one run of opt, or compares it between two builds.
#include "support/interrupt.h"
#include "validator/lit/suite.h"

#include <string.h>

void run_set_trouble(Arena *arena, OptRun *run, const Error *error) {
  run->status = error->is_fault || interrupt_signal() ? LINE_CUT_SHORT : LINE_NOT_FOLLOWED;
  run->reason = arena_strdup(arena, error->message);
}

typedef struct PreparedRun {
  IrInput input;
  Pipeline pipeline;
} PreparedRun;

static bool prepare(Arena *arena, const TestedOpt *tested, RunResult *result, PreparedRun *prepared,
                    Error *error) {
  if (!run_prepare(arena, &result->run, tested, &prepared->input, &prepared->pipeline, error)) return false;
  result->passes = prepared->pipeline.passes;
  result->flags = prepared->pipeline.flags;
  return true;
}

static bool validate_prepared(Arena *arena, const PreparedRun *prepared, const ValidateOptions *options,
                              Validation *validation, Error *error) {
  ValidateOptions lenient = *options;
  lenient.may_be_empty = true;
  if (validate_pipeline(arena, &prepared->input, &prepared->pipeline, &lenient, validation, error))
    return true;
  *validation = (Validation){0};
  return false;
}

void run_validate(Arena *arena, const TestedOpt *tested, const ValidateOptions *options, RunResult *result) {
  PreparedRun prepared;
  Error error;
  if (!prepare(arena, tested, result, &prepared, &error) ||
      !validate_prepared(arena, &prepared, options, &result->validation, &error)) {
    run_set_trouble(arena, &result->run, &error);
  } else if (!result->validation.functions.count) {
    result->run.status = LINE_SKIPPED;
    result->run.reason = "no function is left to compare";
  }
}

static const FunctionResult *without_proof(void *context, const char *name) {
  static const FunctionResult UNPROVED = {.verdict = VERDICT_UNKNOWN, .reason = ""};
  (void)context, (void)name;
  return &UNPROVED;
}

// Pairs the two outputs as validation would, so that names of values and numbers of metadata do not count.
static bool list_differing(Arena *arena, const IrInput *outputs, const ValidateOptions *options,
                           Strings *names, Error *error) {
  if (string_equal(outputs[0].data, outputs[1].data)) return true;
  ValidateOptions pairing = *options;
  pairing.may_be_empty = true;
  pairing.settled = without_proof;
  Validation paired;
  if (!validate_inputs(arena, &outputs[0], &outputs[1], &pairing, &paired, error)) return false;
  *names = paired.deleted;
  for (size_t i = 0; i < paired.added.count; i++) PUSH(arena, names, paired.added.items[i]);
  for (size_t i = 0; i < paired.functions.count; i++)
    if (!paired.functions.items[i].identical) PUSH(arena, names, paired.functions.items[i].name);
  return true;
}

void run_compare(Arena *arena, const TestedOpt *base, const TestedOpt *tested, const ValidateOptions *options,
                 RunResult *result) {
  PreparedRun runs[2];
  IrInput outputs[2];
  Error error, ignored;
  bool ok =
      prepare(arena, base, result, &runs[0], &error) && prepare(arena, tested, result, &runs[1], &error);
  // A build that gives no output gets its verdicts, or its error, from validation.
  bool agree = ok && pipeline_output(arena, &runs[0].input, &runs[0].pipeline, &outputs[0], &ignored) &&
               pipeline_output(arena, &runs[1].input, &runs[1].pipeline, &outputs[1], &ignored) &&
               list_differing(arena, outputs, options, &result->differing, &ignored) &&
               !result->differing.count;
  if (agree || (ok && validate_prepared(arena, &runs[0], options, &result->base, &error) &&
                validate_prepared(arena, &runs[1], options, &result->validation, &error)))
    return;
  result->base = (Validation){0};
  result->differing.count = 0;
  run_set_trouble(arena, &result->run, &error);
}

// Of the same code, a time-out on one side says nothing of the builds.
static bool verdict_changed(const FunctionResult *base, const FunctionResult *tested) {
  if (!base) return !verdict_is_proof(tested->verdict);
  return base->verdict != tested->verdict &&
         (base->verdict == VERDICT_INCORRECT || tested->verdict == VERDICT_INCORRECT ||
          (!result_ran_out(base) && !result_ran_out(tested)));
}

BuildDifferences run_differences(Arena *arena, const RunResult *result) {
  BuildDifferences differences = {0};
  for (size_t i = 0; i < result->validation.functions.count; i++) {
    const FunctionResult *tested = &result->validation.functions.items[i],
                         *base = validation_find(&result->base, tested->name);
    if (strings_have(&result->differing, tested->name) || verdict_changed(base, tested))
      PUSH(arena, &differences, (BuildDifference){tested->name, base, tested});
  }
  for (size_t i = 0; i < result->differing.count; i++) {
    const char *name = result->differing.items[i];
    if (!validation_find(&result->validation, name))
      PUSH(arena, &differences, (BuildDifference){name, validation_find(&result->base, name), NULL});
  }
  return differences;
}

RunOutcome difference_outcome(const BuildDifference *difference) {
  const FunctionResult *base = difference->base, *tested = difference->tested;
  if (!tested || verdict_is_proof(tested->verdict)) return RUN_PASSED;
  if (tested->verdict != VERDICT_INCORRECT) return result_is_cut_short(tested) ? RUN_BROKEN : RUN_UNDECIDED;
  return base && base->verdict == VERDICT_INCORRECT ? RUN_PASSED : RUN_FAILED;
}
