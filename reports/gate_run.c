#include "reports/gate_run.h"

#include "reports/styled.h"
#include "reports/verdict_checks.h"
#include "support/file.h"

const char *gate_summary(Arena *arena, const GateRun *run) {
  static const char *const PHRASES[][2] = {[CHANGE_REGRESSION] = {"regression", "regressions"},
                                           [CHANGE_ERROR] = {"unreadable", "unreadable"},
                                           [CHANGE_FIXED] = {"fixed", "fixed"},
                                           [CHANGE_UNDECIDED] = {"undecided", "undecided"},
                                           [CHANGE_KNOWN] = {"known failure", "known failures"},
                                           [CHANGE_NEW] = {"passing", "passing"}};
  Text text = {.arena = arena};
  text_printf(&text, "%zu case%s", run->cases.count, run->cases.count == 1 ? "" : "s");
  const char *separator = ": ";
  for (size_t change = 0; change < COUNT_OF(PHRASES); change++) {
    size_t count =
        gate_count(run, (CaseChange)change) + (change == CHANGE_NEW ? gate_count(run, CHANGE_SAME) : 0);
    if (change == CHANGE_ERROR) count -= gate_count_cut_short(run);
    if (!count) continue;
    text_printf(&text, "%s%zu %s", separator, count, PHRASES[change][count > 1]);
    separator = ", ";
  }
  if (gate_count_cut_short(run)) text_printf(&text, "%s%zu cut short", separator, gate_count_cut_short(run));
  text_add(&text, ".");
  return text.data;
}

static const char *outcome_words(Arena *arena, CaseOutcome outcome, const char *kind) {
  return *kind ? arena_printf(arena, "%s (%s)", case_outcome_name(outcome), kind)
               : case_outcome_name(outcome);
}

// Such as "was pass, now fail (ub)".
static const char *transition(Arena *arena, const GateCase *item) {
  const char *now = outcome_words(arena, item->outcome, item->kind);
  if (!item->before) return arena_printf(arena, "%s, not in the baseline", now);
  return arena_printf(arena, "was %s, now %s",
                      outcome_words(arena, item->before->outcome, item->before->kind), now);
}

static const char *headline(Arena *arena, const GateCase *item) {
  if (item->change == CHANGE_FIXED) return transition(arena, item);
  if (item->change == CHANGE_REGRESSION)
    return arena_printf(arena, "%s: %s", transition(arena, item), item->message);
  if (item->before && *item->before->note)
    return arena_printf(arena, "%s (%s)", item->message, item->before->note);
  return item->message;
}

static void add_evidence(Text *out, const GateCase *item, TextStyle style) {
  Text evidence = {.arena = out->arena};
  if (item->function) report_function(&evidence, item->function, (TextStyle){0});
  text_add(&evidence, item->log);
  if (!style.quiet) styled_add_lines(out, "    ", text_string(&evidence));
  styled_add_lines(out, "  reproduce: ", item->command);
}

static void add_case(Text *out, const GateCase *item, TextStyle style) {
  static const char *const COLOURS[CHANGE_COUNT] = {RED, RED, GREEN, YELLOW, YELLOW, GREEN, GREEN};
  bool is_bad = item->change == CHANGE_REGRESSION || item->unreadable;
  if (is_bad && out->length) text_add(out, "\n");
  const char *label = item->change >= CHANGE_NEW ? "pass"
                      : item->cut_short          ? "cut short"
                                                 : case_change_name(item->change);
  styled_add(out, style, COLOURS[item->change], arena_printf(out->arena, "%s: ", label));
  styled_add(out, style, BOLD, item->name);
  text_add(out, "\n");
  styled_add_lines(out, "  ", headline(out->arena, item));
  if (is_bad || (item->change == CHANGE_UNDECIDED && !item->before) || (item->cut_short && *item->log))
    add_evidence(out, item, style);
}

static void add_list(Text *out, const char *title, const Strings *items, TextStyle style) {
  if (!items->count || style.quiet) return;
  text_printf(out, "%s: %zu%s\n", title, items->count, style.verbose ? "" : " (--verbose lists them)");
  for (size_t i = 0; style.verbose && i < items->count; i++) styled_add_lines(out, "  ", items->items[i]);
}

void report_gate_run(Text *out, const GateRun *run, TextStyle style) {
  for (size_t i = 0; i < run->compilers.count && !style.quiet; i++)
    styled_add_lines(out, "testing ", run->compilers.items[i]);
  add_list(out, "files that are not cases", &run->skipped, style);
  add_list(out, "RUN lines with nothing to validate", &run->idle_lines, style);
  add_list(out, "cases of the baseline that were not run", &run->absent, style);
  int first = style.verbose ? CHANGE_SAME : style.quiet ? CHANGE_FIXED : CHANGE_KNOWN;
  for (int change = first; change >= CHANGE_REGRESSION; change--)
    for (size_t i = 0; i < run->cases.count; i++)
      if ((int)run->cases.items[i].change == change) add_case(out, &run->cases.items[i], style);
  text_printf(out, "%s%s\n", out->length ? "\n" : "", gate_summary(out->arena, run));
}

void report_gate_update(Text *out, const GateRun *run) {
  for (size_t i = 0; i < run->absent.count; i++) styled_add_lines(out, "removed: ", run->absent.items[i]);
  for (size_t i = 0; i < run->cases.count; i++) {
    const GateCase *item = &run->cases.items[i];
    if (item->before ? item->before->outcome == item->outcome && item->change != CHANGE_REGRESSION
                     : item->outcome == CASE_PASS)
      continue;
    const char *what =
        item->before ? transition(out->arena, item) : outcome_words(out->arena, item->outcome, item->kind);
    styled_add_lines(out, "recorded: ", arena_printf(out->arena, "%s: %s", item->name, what));
    if (item->before && item->change == CHANGE_FIXED && *item->before->note)
      styled_add_lines(out, "  its note was: ", item->before->note);
  }
}

static Check case_check(Arena *arena, const GateCase *item) {
  static const CheckStatus STATUSES[CHANGE_COUNT] = {CHECK_FAILED,  CHECK_FAILED, CHECK_NOTICE, CHECK_SKIPPED,
                                                     CHECK_SKIPPED, CHECK_PASSED, CHECK_PASSED};
  Check check = {.suite = source_kind_name(item->source),
                 .name = item->name,
                 .status = STATUSES[item->change],
                 .file = item->source == SOURCE_FINDING ? path_join(arena, item->path, "finding.json")
                                                        : item->path,
                 .line = item->function ? item->function->line : 0,
                 .seconds = item->seconds};
  if (check.status == CHECK_PASSED) return check;
  check.rule = item->cut_short    ? "cut-short"
               : item->unreadable ? "unreadable"
               : *item->kind      ? item->kind
                                  : case_outcome_name(item->outcome);
  check.rule_help = rule_help(check.rule);
  check.message = arena_printf(arena, "%s: %s", case_change_name(item->change), headline(arena, item));
  Text details = {.arena = arena};
  if (check.status == CHECK_FAILED) add_evidence(&details, item, (TextStyle){0});
  check.details = details.data;
  return check;
}

CheckList gate_checks(Arena *arena, const GateRun *run) {
  CheckList list = {.command = "gate", .summary = gate_summary(arena, run), .outcome = gate_outcome(run)};
  for (size_t i = 0; i < run->cases.count; i++)
    PUSH(arena, &list.checks, case_check(arena, &run->cases.items[i]));
  return list;
}
