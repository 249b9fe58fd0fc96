// Proofs come first and failures last, where a terminal leaves them in view.
#include "reports/verdicts.h"

#include "ir/demangle.h"
#include "reports/source_excerpt.h"
#include "reports/styled.h"
#include "validator/result/step_counts.h"

#include <string.h>

enum { STEPS_BEFORE_DIFFERENCE = 12, PROOFS_LISTED = 20, NAMES_LISTED = 10, WIDEST_ALIGNED_TEXT = 72 };

static const char *verdict_colour(Verdict verdict) {
  return verdict == VERDICT_INCORRECT ? RED : verdict_is_proof(verdict) ? GREEN : YELLOW;
}

static const char *readable_name(Arena *arena, const char *symbol) {
  const char *demangled = ir_demangle(arena, symbol);
  return demangled == symbol ? arena_printf(arena, "@%s", symbol) : demangled;
}

static void add_section(Text *out, TextStyle style, const char *title, const Strings *lines) {
  if (!lines->count) return;
  text_add(out, "\n  ");
  styled_add(out, style, BOLD, title);
  text_add(out, "\n");
  for (size_t i = 0; i < lines->count; i++) styled_add_lines(out, "    ", lines->items[i]);
}

static const char *step_place(Arena *arena, const TraceStep *step) {
  return step->line ? arena_printf(arena, "%s:%u", step->file, step->line) : step->file;
}

static void add_step(Text *out, TextStyle style, const TraceStep *step, size_t width) {
  Arena *arena = out->arena;
  text_add(out, step->differs ? "  > " : "    ");
  styled_add(out, style, DIM, step->line ? arena_printf(arena, "%5u  ", step->line) : "       ");
  if (step->differs)
    styled_add(out, style, RED, step->text);
  else
    styled_add_plain(out, step->text);
  if (step->value) {
    size_t length = strlen(step->text);
    text_printf(out, "%*s", (int)(length < width ? width - length : 0) + 2, "");
    styled_add(out, style, DIM,
               step->group ? arena_printf(arena, "; %s, %s", step->value, step->group)
                           : arena_printf(arena, "; %s", step->value));
  }
  text_add(out, "\n");
}

static void add_trace(Text *out, TextStyle style, const char *title, const CounterexampleSide *side) {
  if (!side->steps.count) return;
  const TraceStep *steps = side->steps.items;
  size_t parting = 0, width = 0;
  while (parting + 1 < side->steps.count && !steps[parting].differs) parting++;
  size_t first =
      style.verbose || parting <= STEPS_BEFORE_DIFFERENCE + 1 ? 0 : parting - STEPS_BEFORE_DIFFERENCE;
  size_t end = side->steps.count;
  if (!style.verbose && end > parting + STEPS_BEFORE_DIFFERENCE) end = parting + STEPS_BEFORE_DIFFERENCE;
  for (size_t i = first; i < end; i++)
    if (steps[i].value && strlen(steps[i].text) > width && strlen(steps[i].text) <= WIDEST_ALIGNED_TEXT)
      width = strlen(steps[i].text);

  text_add(out, "\n  ");
  styled_add(out, style, BOLD, title);
  text_add(out, " ");
  styled_add_plain(out, step_place(out->arena, &steps[parting]));
  text_add(out, "\n");
  if (first) text_printf(out, "           ... %zu earlier steps (--verbose shows them)\n", first);
  for (size_t i = first; i < end; i++) {
    if (i > first ? !string_equal(steps[i].function, steps[i - 1].function) : !steps[i].position)
      styled_add_lines(out, "           in ", readable_name(out->arena, steps[i].function));
    add_step(out, style, &steps[i], width);
  }
  if (end < side->steps.count) text_printf(out, "           ... %zu later steps\n", side->steps.count - end);
}

static void add_location(Text *out, TextStyle style, const DebugLocation *location) {
  const SourceFrame *frame = location_own_frame(location);
  if (!frame) return;
  styled_add_lines(out, "  At ", frame_spelling(out->arena, frame));
  excerpt_add_line(out, style, frame, excerpt_read_line(out->arena, frame));
  excerpt_add_inlining(out, style, location);
}

static void add_failure(Text *out, const FunctionResult *result, TextStyle style) {
  const Counterexample *example = result->counterexample;
  if (*result->reason && (!example || !string_equal(result->reason, example->summary)))
    styled_add_prose(out, style, "  ", result->reason);
  if (example) styled_add_prose(out, style, "  ", example->summary);
  if (example && example->consequence) styled_add_prose(out, style, "  ", example->consequence);
  if (example) add_location(out, style, &example->location);
  if (result->pass) styled_add_lines(out, "  First wrong pass: ", result->pass);
  if (result->step && result->step->before_path) {
    Text paths = {.arena = out->arena};
    text_add_shell_word(&paths, result->step->before_path);
    if (result->step->after_path) {
      text_add(&paths, " ");
      text_add_shell_word(&paths, result->step->after_path);
    }
    styled_add_lines(
        out,
        result->step->after_path ? "  That step alone: vptrcheck validate " : "  Its input: ", paths.data);
  }
  if (!example || style.quiet) return;
  add_section(out, style, "Inputs", &example->inputs);
  bool ran = result->kind != FAILURE_INVALID_IR && result->kind != FAILURE_OPTIMIZER_CRASH;
  add_section(out, style, ran ? "What the outside does" : "The message", &example->environment);
  add_trace(out, style, "Source", &example->source);
  add_trace(out, style, "Target", &example->target);
}

void report_function(Text *out, const FunctionResult *result, TextStyle style) {
  Arena *arena = out->arena;
  bool failed = result->verdict == VERDICT_INCORRECT;
  const char *verdict = verdict_name(result->verdict), *name = readable_name(arena, result->name);
  styled_add(out, style, verdict_colour(result->verdict),
             failed ? arena_printf(arena, "%s (%s):", verdict, failure_kind_name(result->kind))
                    : arena_printf(arena, "%s:", verdict));
  text_add(out, " ");
  styled_add(out, style, BOLD, name);
  if (!verdict_is_proof(result->verdict) && *name != '@')
    styled_add(out, style, DIM, arena_printf(arena, " [@%s]", result->name));
  if (result->identical && !failed) text_add(out, " (identical)");
  text_add(out, "\n");
  if (failed)
    add_failure(out, result, style);
  else
    styled_add_prose(out, style, "  ", result->reason);
  for (CaveatKind kind = 0; kind < CAVEAT_COUNT; kind++) {
    if (!result_has_caveat(result, kind)) continue;
    text_add(out, "  ");
    styled_add(out, style, YELLOW, "warning:");
    styled_add_lines(out, " ", arena_printf(arena, "%s: %s", caveat_name(kind), result->caveats[kind]));
  }
  if (!result->vacuous) return;
  text_add(out, "  ");
  styled_add(out, style, YELLOW, "warning:");
  text_add(out, " vacuous: the source has no defined execution within the bound, so any target would pass\n");
}

static void add_names(Text *out, TextStyle style, const char *side, const Strings *names) {
  if (!names->count || style.quiet) return;
  text_printf(out, "only in the %s: %zu function%s\n", side, names->count, names->count == 1 ? "" : "s");
  size_t shown = style.verbose || names->count <= NAMES_LISTED ? names->count : NAMES_LISTED;
  for (size_t i = 0; i < shown; i++) styled_add_lines(out, "  ", readable_name(out->arena, names->items[i]));
  if (shown < names->count)
    text_printf(out, "  ... and %zu more (--verbose lists them)\n", names->count - shown);
}

void report_totals(Text *out, const Validation *validation, TextStyle style) {
  size_t counts[VERDICT_COUNT] = {0}, identical = 0, vacuous = 0, with_caveat = 0,
         total = validation->functions.count;
  for (size_t i = 0; i < total; i++) {
    const FunctionResult *result = &validation->functions.items[i];
    counts[result->verdict]++;
    identical += result->identical && result->verdict == VERDICT_CORRECT;
    vacuous += result->vacuous;
    with_caveat += !result->vacuous && result_first_caveat(result) < CAVEAT_COUNT;
  }
  text_printf(out, "%zu function%s", total, total == 1 ? "" : "s");
  const char *separator = ": ";
  for (size_t i = 0; i < VERDICT_COUNT; i++) {
    Verdict verdict = VERDICTS_IN_ORDER[i];
    if (!counts[verdict]) continue;
    text_add(out, separator);
    styled_add(out, style, verdict_colour(verdict),
               arena_printf(out->arena, "%zu %s", counts[verdict], verdict_name(verdict)));
    if (verdict == VERDICT_CORRECT && identical) text_printf(out, " (%zu identical)", identical);
    separator = ", ";
  }
  if (vacuous) text_printf(out, "; %zu vacuous", vacuous);
  if (with_caveat) text_printf(out, "; %zu with a caveat", with_caveat);
  text_add(out, "\n");
}

static void add_pass_row(Text *out, const StepCounts *counts, int width) {
  styled_add_plain(out, counts->pass);
  text_printf(out, "%*s %7zu", width - (int)strlen(counts->pass), "", counts->total);
  for (size_t i = 0; i < VERDICT_COUNT; i++)
    text_printf(out, "  %*zu", (int)strlen(verdict_name(VERDICTS_IN_ORDER[i])),
                counts->by_verdict[VERDICTS_IN_ORDER[i]]);
  text_printf(out, " %8.2f\n", counts->seconds);
}

static void add_passes(Text *out, const Validation *validation) {
  int width = (int)strlen("pass");
  for (size_t i = 0; i < validation->passes.count; i++)
    if ((int)strlen(validation->passes.items[i].pass) > width)
      width = (int)strlen(validation->passes.items[i].pass);
  text_printf(out, "%-*s %7s", width, "pass", "steps");
  for (size_t i = 0; i < VERDICT_COUNT; i++) text_printf(out, "  %s", verdict_name(VERDICTS_IN_ORDER[i]));
  text_printf(out, " %8s\n", "seconds");
  for (size_t i = 0; i < validation->passes.count; i++)
    add_pass_row(out, &validation->passes.items[i], width);
  text_add(out, "\n");
}

void report_steps(Text *out, const Validation *validation, TextStyle style) {
  if (!validation->has_steps) return;
  if (style.verbose && validation->passes.count) add_passes(out, validation);
  const StepCounts totals = validation_step_totals(validation);
  text_printf(out, "%zu step%s", totals.total, totals.total == 1 ? "" : "s");
  const char *separator = ": ";
  for (size_t i = 0; i < VERDICT_COUNT; i++) {
    Verdict verdict = VERDICTS_IN_ORDER[i];
    if (!totals.by_verdict[verdict]) continue;
    text_add(out, separator);
    styled_add(out, style, verdict_colour(verdict),
               arena_printf(out->arena, "%zu %s", totals.by_verdict[verdict], verdict_name(verdict)));
    separator = ", ";
  }
  text_add(out, "\n");
}

void report_validation(Text *out, const Validation *validation, TextStyle style) {
  const FunctionResult *results = validation->functions.items;
  size_t count = validation->functions.count, start = out->length;
  bool lists_proofs = style.verbose || (count <= PROOFS_LISTED && !style.quiet);
  for (size_t i = 0; i < count; i++)
    if (verdict_is_proof(results[i].verdict) &&
        (lists_proofs || results[i].vacuous || result_first_caveat(&results[i]) < CAVEAT_COUNT))
      report_function(out, &results[i], style);
  add_names(out, style, "source", &validation->deleted);
  add_names(out, style, "target", &validation->added);
  for (size_t i = 0; i < count && !style.quiet; i++)
    if (!verdict_is_proof(results[i].verdict) && results[i].verdict != VERDICT_INCORRECT)
      report_function(out, &results[i], style);
  for (size_t i = 0; i < count; i++) {
    if (results[i].verdict != VERDICT_INCORRECT) continue;
    if (out->length > start) text_add(out, "\n");
    report_function(out, &results[i], style);
  }
  if (out->length > start) text_add(out, "\n");
  report_steps(out, validation, style);
  report_totals(out, validation, style);
}
