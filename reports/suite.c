// As for one module, failures come last, where a terminal leaves them in view.
#include "reports/suite.h"

#include "reports/styled.h"
#include "reports/verdict_checks.h"
#include "validator/result/step_counts.h"

#include <assert.h>
#include <string.h>

static const char *plural(size_t count) {
  return count == 1 ? "" : "s";
}

static const char *place_of(Arena *arena, const OptRun *run) {
  return run->line ? arena_printf(arena, "%s:%u", run->test, run->line) : run->test;
}

static void add_heading(Text *out, const RunResult *result, TextStyle style) {
  Text command = {.arena = out->arena};
  text_add(&command, "-passes=");
  text_add_shell_word(&command, result->passes);
  for (size_t i = 0; i < result->flags.count; i++) {
    text_add(&command, " ");
    text_add_shell_word(&command, result->flags.items[i]);
  }
  if (out->length) text_add(out, "\n");
  styled_add(out, style, BOLD, place_of(out->arena, &result->run));
  styled_add_lines(out, ": opt ", command.data);
}

static void add_lines_left_out(Text *out, const Suite *suite, RunStatus status, const char *title,
                               TextStyle style) {
  size_t count = suite_count(suite, status);
  if (count) text_printf(out, "%s%s: %zu\n", out->length ? "\n" : "", title, count);
  for (size_t i = 0; i < suite->results.count; i++) {
    const OptRun *run = &suite->results.items[i].run;
    if (run->status != status) continue;
    // An error of opt has its cause on the second line, and then goes on at length.
    size_t length = strcspn(run->reason, "\n");
    if (run->reason[length] && run->reason[length - 1] == ':')
      length += 1 + strcspn(run->reason + length + 1, "\n");
    styled_add_lines(out, "  ",
                     arena_printf(out->arena, "%s: %.*s", place_of(out->arena, run),
                                  (int)(style.verbose ? strlen(run->reason) : length), run->reason));
  }
}

static void add_verdicts(Text *out, const RunResult *result, bool failures, TextStyle style) {
  bool has_heading = false;
  for (size_t i = 0; i < result->validation.functions.count; i++) {
    const FunctionResult *function = &result->validation.functions.items[i];
    bool is_plain_proof = verdict_is_proof(function->verdict) && !function->vacuous &&
                          result_first_caveat(function) == CAVEAT_COUNT;
    if (failures != (function->verdict == VERDICT_INCORRECT) || (is_plain_proof && !style.verbose)) continue;
    if (!has_heading) add_heading(out, result, style);
    has_heading = true;
    report_function(out, function, style);
  }
}

static const char *describe_difference(Arena *arena, const BuildDifference *difference) {
  const char *base = difference->base ? verdict_name(difference->base->verdict) : "absent",
             *tested = difference->tested ? verdict_name(difference->tested->verdict) : "absent";
  return string_equal(base, tested) ? arena_printf(arena, "optimized differently, %s with both", base)
                                    : arena_printf(arena, "was %s, now %s", base, tested);
}

static void add_differences(Text *out, const RunResult *result, bool failures, TextStyle style) {
  BuildDifferences differences = run_differences(out->arena, result);
  bool has_heading = false;
  for (size_t i = 0; i < differences.count; i++) {
    const BuildDifference *difference = &differences.items[i];
    RunOutcome outcome = difference_outcome(difference);
    if (failures != (outcome == RUN_FAILED)) continue;
    if (!has_heading) add_heading(out, result, style);
    has_heading = true;
    styled_add_lines(out, "  @",
                     arena_printf(out->arena, "%s: %s", difference->function,
                                  describe_difference(out->arena, difference)));
    if (outcome == RUN_UNDECIDED) styled_add_prose(out, style, "    ", difference->tested->reason);
    if (failures) report_function(out, difference->tested, style);
  }
}

static void add_comparison_totals(Text *out, const Suite *suite) {
  size_t differing = 0, changed = 0, failures = 0;
  for (size_t i = 0; i < suite->results.count; i++) {
    BuildDifferences differences = run_differences(out->arena, &suite->results.items[i]);
    differing += differences.count;
    for (size_t j = 0; j < differences.count; j++) {
      const BuildDifference *difference = &differences.items[j];
      changed +=
          difference->base && difference->tested && difference->base->verdict != difference->tested->verdict;
      failures += difference_outcome(difference) == RUN_FAILED;
    }
  }
  text_printf(out, "%zu function%s optimized differently: %zu with another verdict, %zu newly incorrect\n",
              differing, plural(differing), changed, failures);
}

static void add_suite_totals(Text *out, const Suite *suite, TextStyle style) {
  static const char *const WORDS[LINE_STATUS_COUNT] = {"followed", "with nothing to validate", "not followed",
                                                       "cut short"};
  text_printf(out, "%zu test%s, %zu run%s", suite->test_count, plural(suite->test_count),
              suite->results.count, plural(suite->results.count));
  for (RunStatus status = 0; status < LINE_STATUS_COUNT; status++)
    if (status == LINE_FOLLOWED || suite_count(suite, status))
      text_printf(out, "%s %zu %s", status ? "," : ":", suite_count(suite, status), WORDS[status]);
  text_add(out, "\n");
  if (suite->base_opt) {
    add_comparison_totals(out, suite);
    return;
  }
  Validation all = {0};
  for (size_t i = 0; i < suite->results.count; i++) {
    const Validation *validation = &suite->results.items[i].validation;
    for (size_t j = 0; j < validation->functions.count; j++)
      PUSH(out->arena, &all.functions, validation->functions.items[j]);
    validation_add_steps(out->arena, &all, validation);
  }
  report_steps(out, &all, style);
  report_totals(out, &all, style);
}

static void add_notes(Text *out, const Suite *suite, TextStyle style) {
  Strings notes = {0};
  for (size_t i = 0; i < suite->results.count; i++) {
    const Strings *own = &suite->results.items[i].validation.notes;
    for (size_t j = 0; j < own->count; j++) PUSH(out->arena, &notes, own->items[j]);
  }
  strings_sort(&notes);
  if (notes.count && out->length) text_add(out, "\n");
  for (size_t first = 0, end = 0; first < notes.count; first = end) {
    while (end < notes.count && string_equal(notes.items[first], notes.items[end])) end++;
    styled_add_prose(out, style, "",
                     arena_printf(out->arena, "note: in %zu run%s, %s", end - first, plural(end - first),
                                  notes.items[first]));
  }
}

void report_suite(Text *out, const Suite *suite, TextStyle style) {
  void (*add_run)(Text *, const RunResult *, bool, TextStyle) =
      suite->base_opt ? add_differences : add_verdicts;
  if (!style.quiet) {
    for (size_t i = 0; i < suite->results.count; i++) add_run(out, &suite->results.items[i], false, style);
    add_lines_left_out(out, suite, LINE_SKIPPED, "with nothing to validate", style);
    add_lines_left_out(out, suite, LINE_NOT_FOLLOWED, "not followed", style);
    add_lines_left_out(out, suite, LINE_CUT_SHORT, "cut short", style);
    add_notes(out, suite, style);
  }
  for (size_t i = 0; i < suite->results.count; i++) add_run(out, &suite->results.items[i], true, style);
  if (out->length) text_add(out, "\n");
  add_suite_totals(out, suite, style);
}

// In a comparison, only what differs is a check, and only what is new fails.
static void add_run_checks(Arena *arena, const Suite *suite, const RunResult *result, CheckList *list) {
  Validation shown = result->validation;
  if (suite->base_opt) {
    BuildDifferences differences = run_differences(arena, result);
    shown = (Validation){.source_path = shown.source_path};
    for (size_t i = 0; i < differences.count; i++)
      if (differences.items[i].tested) PUSH(arena, &shown.functions, *differences.items[i].tested);
  }
  CheckList own = validation_checks(arena, &shown);
  assert(own.checks.count == shown.functions.count);
  for (size_t i = 0; i < shown.functions.count; i++) {
    Check check = own.checks.items[i];
    const FunctionResult *base = validation_find(&result->base, shown.functions.items[i].name);
    if (check.status == CHECK_FAILED && base && base->verdict == VERDICT_INCORRECT)
      check.status = CHECK_SKIPPED;
    check.suite = result->run.test;
    if (*result->run.label) check.name = arena_printf(arena, "%s [%s]", check.name, result->run.label);
    PUSH(arena, &list->checks, check);
  }
}

CheckList suite_checks(Arena *arena, const Suite *suite) {
  Text totals = {.arena = arena};
  add_suite_totals(&totals, suite, (TextStyle){0});
  totals.data[totals.length - 1] = '\0';
  CheckList list = {.command = "validate",
                    .summary = strrchr(totals.data, '\n') + 1,
                    .overview = totals.data,
                    .outcome = suite_outcome(arena, suite)};
  for (size_t i = 0; i < suite->results.count; i++) {
    const OptRun *run = &suite->results.items[i].run;
    if (run->status == LINE_FOLLOWED) add_run_checks(arena, suite, &suite->results.items[i], &list);
    if (run->status != LINE_NOT_FOLLOWED && run->status != LINE_CUT_SHORT) continue;
    PUSH(arena, &list.checks,
         (Check){.suite = run->test,
                 .name = arena_printf(arena, "[%s]", run->label),
                 .status = CHECK_SKIPPED,
                 .rule = "not-followed",
                 .rule_help = rule_help("not-followed"),
                 .message = arena_strndup(arena, run->reason, strcspn(run->reason, "\n")),
                 .details = run->reason,
                 .file = run->test,
                 .line = run->line});
  }
  return list;
}
