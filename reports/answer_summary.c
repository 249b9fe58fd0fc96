// The last lines of the report of `check`: a label and a few words for each question.
#include "ir/demangle.h"
#include "reports/answer.h"
#include "reports/styled.h"

#include <inttypes.h>
#include <string.h>

enum { LABEL_WIDTH = 11, GAINS_LISTED = 5, DROPPED_LISTED = 8, UNFINISHED_LISTED = 5, LONGEST_NAME = 100 };

static const char *counted(Arena *arena, uint64_t count, const char *noun) {
  return arena_printf(arena, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

// A share short of the whole never rounds to 100%.
static const char *share(Arena *arena, uint64_t part, uint64_t whole) {
  uint64_t tenths = whole ? part * 1000 / whole : 0;
  return arena_printf(arena, "%" PRIu64 ".%" PRIu64 "%%", tenths / 10, tenths % 10);
}

static void add_row(Text *out, TextStyle style, const char *label, const char *text) {
  styled_add(out, style, BOLD, label);
  text_printf(out, "%*s", LABEL_WIDTH - (int)strlen(label), "");
  styled_add_plain(out, text);
  text_add(out, "\n");
}

static void add_list(Text *out, TextStyle style, const char *label, const Strings *lines, size_t limit) {
  if (style.verbose || lines->count <= limit + 1) limit = lines->count;
  for (size_t i = 0; i < limit; i++) add_row(out, style, i ? "" : label, lines->items[i]);
  if (limit < lines->count)
    add_row(out, style, "",
            arena_printf(out->arena, "and %zu more (--verbose lists them)", lines->count - limit));
}

static size_t count_problems(const ProjectAnswer *answer, bool wrong, bool only_new) {
  size_t count = 0;
  for (size_t i = 0; i < answer->problems.count; i++) {
    const Problem *problem = &answer->problems.items[i];
    count += problem_is_wrong(problem) == wrong && !(only_new && problem->in_baseline);
  }
  return count;
}

static const char *problem_count(Arena *arena, const ProjectAnswer *answer, bool wrong) {
  size_t count = count_problems(answer, wrong, false);
  if (!count) return "nothing found";
  if (!answer->has_baseline) return counted(arena, count, "place");
  return arena_printf(arena, "%s, %zu new", counted(arena, count, "place"),
                      count_problems(answer, wrong, true));
}

static const char *proved_of(Arena *arena, const OutcomeCounts *counts, const char *noun,
                             const char *suffix) {
  uint64_t proved = counts->of[OUTCOME_PROVED] + counts->of[OUTCOME_BOUNDED], total = outcomes_total(counts);
  const char *text = arena_printf(arena, "%" PRIu64 " of %s%s", proved, counted(arena, total, noun), suffix);
  if (total) text = arena_printf(arena, "%s (%s)", text, share(arena, proved, total));
  if (!counts->of[OUTCOME_BOUNDED]) return text;
  return arena_printf(arena, "%s, %" PRIu64 " only up to the bound on loops", text,
                      counts->of[OUTCOME_BOUNDED]);
}

static void add_proofs(Text *out, const ProjectAnswer *answer, TextStyle style) {
  Arena *arena = out->arena;
  ProofCounts counts = answer_counts(answer);
  add_row(out, style, "Proved", proved_of(arena, &counts.functions, "function", ""));
  add_row(out, style, "", proved_of(arena, &counts.group_functions, "function", " with groups"));
  if (outcomes_total(&counts.steps)) add_row(out, style, "", proved_of(arena, &counts.steps, "step", ""));
  uint64_t undecided = counts.functions.of[OUTCOME_UNDECIDED];
  add_row(out, style, "Undecided",
          undecided
              ? arena_printf(arena, "%s, %" PRIu64 " with groups", counted(arena, undecided, "function"),
                             counts.group_functions.of[OUTCOME_UNDECIDED])
              : "nothing");
}

static const char *change(Arena *arena, const Gain *gain, Measure measure, const char *name) {
  uint64_t without = gain->without[measure], with = gain->with[measure];
  const char *text = arena_printf(arena, "%s %" PRIu64 " -> %" PRIu64, name, without, with);
  if (!without || without == with) return text;
  return arena_printf(arena, "%s (%+.1f%%)", text, 100 * ((double)with - (double)without) / (double)without);
}

static void add_gain(Text *out, const ProjectAnswer *answer, TextStyle style) {
  if (!answer->gains.count) return;
  Arena *arena = out->arena;
  Gains best;
  Gain total = gains_total(arena, &answer->gains, &best);
  add_row(out, style, "Gain", change(arena, &total, MEASURE_VTABLE_LOADS, "vtable loads"));
  add_row(out, style, "", change(arena, &total, MEASURE_INDIRECT_CALLS, "indirect calls"));
  add_row(out, style, "", change(arena, &total, MEASURE_CODE_BYTES, "bytes of code"));
  Strings lines = {0};
  for (size_t i = 0; i < best.count && !style.quiet; i++) {
    const Gain *gain = &best.items[i];
    const char *name = ir_demangle(arena, gain->name);
    if (!style.verbose && strlen(name) > LONGEST_NAME)
      name = arena_printf(arena, "%.*s...", LONGEST_NAME, name);
    PUSH(arena, &lines,
         arena_printf(arena, "loads %" PRIu64 " -> %" PRIu64 ", calls %" PRIu64 " -> %" PRIu64 " in %s",
                      gain->without[MEASURE_VTABLE_LOADS], gain->with[MEASURE_VTABLE_LOADS],
                      gain->without[MEASURE_INDIRECT_CALLS], gain->with[MEASURE_INDIRECT_CALLS], name));
  }
  add_list(out, style, "Most in", &lines, GAINS_LISTED);
}

static Strings parts_with_status(Arena *arena, const ProjectAnswer *answer, PartStatus status) {
  Strings titles = {0};
  for (size_t i = 0; i < answer->parts.count; i++) {
    const CheckPart *part = &answer->parts.items[i];
    if (part->status != status) continue;
    const char *title = part_title(arena, part);
    PUSH(arena, &titles,
         status == PART_UNFINISHED ? arena_printf(arena, "%s: %s", title, part->message) : title);
  }
  return titles;
}

static const char *work_done(Arena *arena, const ProjectAnswer *answer) {
  size_t links = answer_count_parts(answer, PART_LINK), cached = 0;
  for (size_t i = 0; i < answer->parts.count; i++) cached += answer->parts.items[i].from_cache;
  Text text = {.arena = arena};
  text_add(&text, counted(arena, answer_count_parts(answer, PART_FILE), "file"));
  if (links) text_printf(&text, " and %s", counted(arena, links, "link"));
  if (cached) text_printf(&text, " (%zu from the cache)", cached);
  if (answer_count_parts(answer, PART_RUN)) text_add(&text, " and a test run");
  text_printf(&text, " in %.1f s, with %s", answer->seconds, answer->compiler);
  return text.data;
}

const char *answer_in_short(Arena *arena, const ProjectAnswer *answer) {
  size_t problems = count_problems(answer, true, true) + count_problems(answer, false, true);
  switch (answer_outcome(answer)) {
  case RUN_FAILED:
    return arena_printf(arena, "Not yet: %s before you turn on -fstrict-vtable-pointers.",
                        arena_printf(arena, "mend %s",
                                     counted(arena, problems, answer->has_baseline ? "new place" : "place")));
  case RUN_BROKEN: return "No answer: part of the project could not be checked.";
  case RUN_UNDECIDED: return "No problem was found, but not all was decided.";
  case RUN_PASSED: break;
  }
  if (answer->has_baseline)
    return parts_with_status(arena, answer, PART_UNFINISHED).count
               ? "No problem is new, as far as the run got."
               : "No problem is new.";
  return answer_count_parts(answer, PART_RUN)
             ? "Yes: no problem was found, and every step was proved."
             : "No problem was found, and every step was proved. Some show only in a test run: add --run.";
}

void report_answer_summary(Text *out, const ProjectAnswer *answer, TextStyle style) {
  static const char *const COLOURS[] = {
      [RUN_PASSED] = GREEN, [RUN_FAILED] = RED, [RUN_BROKEN] = RED, [RUN_UNDECIDED] = YELLOW};
  Arena *arena = out->arena;
  add_row(out, style, "Checked", work_done(arena, answer));
  if (!style.quiet) add_list(out, style, "Dropped", &answer->dropped, DROPPED_LISTED);
  if (!style.quiet) add_list(out, style, "Note", &answer->notes, DROPPED_LISTED);
  Strings failed = parts_with_status(arena, answer, PART_FAILED);
  Strings unfinished = parts_with_status(arena, answer, PART_UNFINISHED);
  add_list(out, style, "Failed", &failed, UNFINISHED_LISTED);
  add_list(out, style, "Unfinished", &unfinished, UNFINISHED_LISTED);
  add_row(out, style, "Wrong", problem_count(arena, answer, true));
  add_row(out, style, "At risk", problem_count(arena, answer, false));
  add_proofs(out, answer, style);
  add_gain(out, answer, style);
  text_add(out, "\n");
  styled_add(out, style, COLOURS[answer_outcome(answer)], answer_in_short(arena, answer));
  text_add(out, "\n");
}
