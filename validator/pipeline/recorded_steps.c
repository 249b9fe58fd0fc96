#include "validator/pipeline/recorded_steps.h"

#include "ir/text/dialect.h"
#include "support/clock.h"
#include "support/file.h"
#include "validator/module/pairing.h"
#include "validator/pipeline/wrong_step.h"
#include "validator/result/outcome.h"
#include "validator/result/result_json.h"
#include "validator/result/step_counts.h"
#include "validator/steps/chains.h"

#include <math.h>

typedef struct Review {
  Arena *arena;  // for the results
  Arena scratch; // for the steps
  Record record;
  StepPlan plan;
  ValidateOptions options; // with the time limit of a step
  const ValidateOptions *given;
  const StepOptions *step_options;
  NameMap strays;
  FunctionResult *results; // of the chains, by RecordedSymbol.index
  double fallbacks_left;
} Review;

static void add_strays(Review *review, const Strings *names) {
  for (size_t i = 0; i < names->count; i++)
    name_map_put(&review->scratch, &review->strays, names->items[i], review);
}

// Finds what the record has otherwise than the real module. As a rule that is nothing, and costs no proof.
static bool check_end(Review *review, const IrInput *real, bool is_output, Error *error) {
  Moment moment = is_output ? record_end(&review->record) : 0;
  Arena text = {0};
  const IrInput recorded = ir_text_input("<the record>", slice_everything(&text, &review->record, moment));
  ValidateOptions options = {.strategy = review->options.strategy,
                             .llvm_version = review->options.llvm_version,
                             .jobs = review->options.jobs,
                             .memory_megabytes = review->options.memory_megabytes,
                             .is_step = true,
                             .may_be_empty = true};
  Validation differences;
  bool ok = validate_inputs(&review->scratch, is_output ? &recorded : real, is_output ? real : &recorded,
                            &options, &differences, error);
  arena_free(&text);
  if (!ok) return false;
  for (size_t i = 0; i < differences.functions.count; i++)
    if (differences.functions.items[i].verdict != VERDICT_CORRECT)
      name_map_put(&review->scratch, &review->strays, differences.functions.items[i].name, review);
  add_strays(review, &differences.added);
  add_strays(review, &differences.deleted);
  return true;
}

// The narrowest slices that fail in the same way are the easiest to read.
static bool present_wrong_step(Review *review, const Step *step, FunctionResult *result, Error *error) {
  double seconds = result->seconds;
  *result = result_copy(review->arena, &step->result);
  result->seconds = seconds;
  Arena text = {0};
  WrongStep candidates[WIDTH_CLOSED + 1];
  for (SliceWidth width = WIDTH_NARROW; width <= WIDTH_CLOSED; width++) {
    SlicePair slices = slice_step(&text, &review->record, step->symbol, step->moment, width, true);
    candidates[width] = (WrongStep){.before = slices.before,
                                    .after = result->kind == FAILURE_INVALID_IR ? NULL : slices.after};
  }
  bool ok = record_wrong_slices(review->arena, candidates, COUNT_OF(candidates),
                                review->step_options->wrong_folder, review->given, result, error);
  arena_free(&text);
  return ok;
}

static bool is_selected(Review *review, const char *name) {
  return options_select(&review->scratch, review->given, name);
}

static bool judge_chains(Review *review, Error *error) {
  const Record *record = &review->record;
  const Chains *chains = chains_create(review->arena, &review->plan, &review->strays);
  review->results = NEW_ARRAY(&review->scratch, FunctionResult, record->symbols.count);
  for (size_t i = 0; i < record->symbols.count; i++) {
    const RecordedSymbol *symbol = record->symbols.items[i];
    FunctionResult *result = &review->results[i];
    *result = chain_result(chains, symbol);
    const Step *wrong = first_wrong_step(&review->plan, symbol);
    if (wrong && !present_wrong_step(review, wrong, result, error)) return false;
  }
  return true;
}

static const FunctionResult *result_of_chain(const Review *review, const char *name) {
  const RecordedSymbol *symbol = name_map_get(&review->record.by_name, name);
  return symbol ? &review->results[symbol->index] : NULL;
}

static bool has_body_at(const RecordedSymbol *symbol, Moment moment) {
  return symbol && version_at(symbol, moment)->kind == VERSION_BODY;
}

// A chain goes by its name, so it cannot follow a function that a pass renames.
static const FunctionResult *settled_by_steps(void *context, const char *name) {
  static const FunctionResult untried = {
      .verdict = VERDICT_UNKNOWN,
      .reason = "its steps do not lead to the output, and it was not tried as a whole"};
  Review *review = context;
  const FunctionResult *result = result_of_chain(review, name);
  if (!has_body_at(name_map_get(&review->record.by_name, name), record_end(&review->record)))
    result = &untried;
  return result_is_decided(result) || result->vacuous || --review->fallbacks_left < 0 ? result : NULL;
}

static bool validate_whole(Review *review, const IrInput ends[2], Validation *validation, Error *error) {
  ValidateOptions options = review->options;
  options.settled = settled_by_steps;
  options.settled_context = review;
  double deadline = review->step_options->deadline;
  review->fallbacks_left = review->step_options->sample || review->step_options->steps_only ? 0
                           : deadline > 0 ? (deadline - clock_now()) * options.jobs / options.strategy.timeout
                                          : HUGE_VAL;
  if (ends) return validate_inputs(review->arena, &ends[0], &ends[1], &options, validation, error);
  Arena text = {0};
  Record *record = &review->record;
  const IrInput input = ir_text_input(record->source_name, slice_everything(&text, record, 0));
  const IrInput output = ir_text_input(arena_printf(&text, "%s (optimized)", record->source_name),
                                       slice_everything(&text, record, record_end(record)));
  options.may_be_empty = true;
  bool ok = validate_inputs(review->arena, &input, &output, &options, validation, error);
  for (size_t i = 0; ok && i < validation->functions.count; i++) validation->functions.items[i].line = 0;
  arena_free(&text);
  return ok;
}

// A function whose own steps are all right has taken in a callee that went wrong earlier.
static void blame_callee(const Review *review, FunctionResult *result) {
  for (size_t i = 0; i < result->expanded.count && !result->step; i++) {
    const FunctionResult *callee = result_of_chain(review, result->expanded.items[i]);
    if (!callee || !callee->step) continue;
    result->pass = callee->pass;
    result->step = callee->step;
  }
}

// The whole pipeline may hide a wrong step, and says less than a step about why a function is undecided.
static void merge_result(Review *review, FunctionResult *result) {
  const FunctionResult *chain = result_of_chain(review, result->name), whole = *result;
  if (!chain) return;
  bool explains = !verdict_is_proof(chain->verdict) && !result_is_decided(&whole) &&
                  !name_map_get(&review->strays, whole.name);
  if (chain->verdict == VERDICT_INCORRECT || explains) {
    *result = *chain;
    result->name = whole.name;
    result->line = whole.line;
    result->identical = whole.identical;
  }
  result->uses_groups = whole.uses_groups || chain->uses_groups;
  if (whole.seconds != chain->seconds) result->seconds = whole.seconds + chain->seconds;
  if (result->verdict == VERDICT_INCORRECT) blame_callee(review, result);
}

// Whether a symbol that the whole run has no result for needs one. Whatever used a deleted function has
// inherited its doubts, and the whole run settles those about variables.
static bool needs_own_result(const Review *review, const RecordedSymbol *symbol) {
  Verdict verdict = review->results[symbol->index].verdict;
  bool is_new = !has_body_at(symbol, 0) && has_body_at(symbol, record_end(&review->record));
  return verdict == VERDICT_INCORRECT || (is_new && !verdict_is_proof(verdict));
}

static void merge_results(Review *review, Validation *validation) {
  NameMap merged = {0};
  for (size_t i = 0; i < validation->functions.count; i++) {
    merge_result(review, &validation->functions.items[i]);
    name_map_put(&review->scratch, &merged, validation->functions.items[i].name, review);
  }
  for (size_t i = 0; i < review->record.symbols.count; i++) {
    const RecordedSymbol *symbol = review->record.symbols.items[i];
    if (!needs_own_result(review, symbol) || name_map_get(&merged, symbol->name) ||
        !is_selected(review, symbol->name))
      continue;
    PUSH(review->arena, &validation->functions, review->results[i]);
  }
}

static bool dump_step(Review *review, const Step *step, Error *error) {
  Arena arena = {0};
  SlicePair slices = slice_step(&arena, &review->record, step->symbol, step->moment, step->width, true);
  slices.before = dialect_state_version(&arena, slices.before, review->given->llvm_version);
  slices.after = dialect_state_version(&arena, slices.after, review->given->llvm_version);
  const char *name = arena_printf(&arena, "%05u-%s-%s", step->index, step->pass ? step->pass : "unknown",
                                  symbol_file_stem(&arena, step->symbol->name));
  const char *stem = path_join(&arena, review->step_options->dump_folder, name);
  bool ok = file_write_string(arena_printf(&arena, "%s.before.ll", stem), slices.before, error) &&
            file_write_string(arena_printf(&arena, "%s.after.ll", stem), slices.after, error);
  arena_free(&arena);
  return ok;
}

static bool count_and_dump(Review *review, Validation *validation, Error *error) {
  const StepOptions *step_options = review->step_options;
  for (size_t i = 0; i < review->record.symbols.count; i++) {
    const StepList *chain = &review->plan.chains[i];
    bool selected = chain->count && is_selected(review, chain->items[0]->symbol->name);
    for (size_t j = 0; j < chain->count; j++) {
      const Step *step = chain->items[j];
      if (selected && step_counts(step))
        validation_count_step(review->arena, validation, step->pass, &step->result);
      bool dumps = step->state == STEP_DONE && !result_is_cut_short(&step->result) &&
                   (step->result.verdict != VERDICT_CORRECT || (step_options->sample && step_counts(step)));
      if (step_options->dump_folder && dumps && !dump_step(review, step, error)) return false;
    }
  }
  return true;
}

static bool open_review(Review *review, const char *path, const IrInput ends[2], Error *error) {
  if (!record_open(&review->record, path, error)) return false;
  review->plan = plan_steps(&review->scratch, &review->record);
  review->options.strategy.timeout = step_timeout(&review->plan, review->given);
  review->options.hurries_among_many = false;
  return !ends || (check_end(review, &ends[0], false, error) && check_end(review, &ends[1], true, error));
}

static bool review_steps(Review *review, const IrInput ends[2], Validation *validation, Error *error) {
  const char *dump_folder = review->step_options->dump_folder;
  if (dump_folder && !folder_create(dump_folder, error)) return false;
  prove_steps(&review->scratch, &review->plan, review->given, review->step_options);
  if (!judge_chains(review, error) || !validate_whole(review, ends, validation, error)) return false;
  merge_results(review, validation);
  return count_and_dump(review, validation, error);
}

bool validate_record(Arena *arena, const char *path, const IrInput ends[2], const ValidateOptions *options,
                     const StepOptions *step_options, Validation *validation, Error *error) {
  Review review = {.arena = arena, .options = *options, .given = options, .step_options = step_options};
  bool is_usable = open_review(&review, path, ends, error);
  bool ok = is_usable && review_steps(&review, ends, validation, error);
  validation->has_steps = is_usable;
  record_close(&review.record);
  arena_free(&review.scratch);
  return ok;
}
