// Problems look like a compiler's diagnostics, so that an editor can jump to them.
#include "reports/answer.h"

#include "ir/demangle.h"
#include "reports/source_excerpt.h"
#include "reports/styled.h"

enum { PARTS_NAMED = 3, UNDECIDED_LISTED = 10 };

const char *part_title(Arena *arena, const CheckPart *part) {
  static const char *const PREFIXES[PART_KIND_COUNT] = {[PART_FILE] = "",
                                                        [PART_LINK] = "the link of ",
                                                        [PART_LINT] = "lint of ",
                                                        [PART_GAIN] = "the gain of ",
                                                        [PART_RUN] = "the command "};
  return arena_printf(arena, "%s%s", PREFIXES[part->kind], part->name);
}

static void add_place(Text *out, TextStyle style, const DebugLocation *location, const char *otherwise) {
  const SourceFrame *frame = location_own_frame(location);
  styled_add(out, style, BOLD, frame ? frame_spelling(out->arena, frame) : otherwise);
  text_add(out, ": ");
}

static void add_excerpt(Text *out, TextStyle style, const ProjectAnswer *answer,
                        const DebugLocation *location) {
  const SourceFrame *frame = location_own_frame(location);
  if (frame) excerpt_add_line(out, style, frame, answer_quote(answer, frame));
  excerpt_add_inlining(out, style, location);
}

static void add_field(Text *out, TextStyle style, const char *label, const char *text) {
  styled_add_prose(out, style, "  ", arena_printf(out->arena, "%s: %s", label, text));
}

static const char *where_found(Arena *arena, const Problem *problem) {
  Text text = {.arena = arena};
  text_add(&text, problem->function);
  for (size_t i = 0; i < problem->parts.count && i < PARTS_NAMED; i++)
    text_printf(&text, "%s%s", i ? ", " : *problem->function ? ", from " : "", problem->parts.items[i]);
  if (problem->parts.count > PARTS_NAMED)
    text_printf(&text, " and %zu more", problem->parts.count - PARTS_NAMED);
  return text_string(&text);
}

static void add_bug(Text *out, TextStyle style, const KnownBug *bug) {
  Text status = {.arena = out->arena};
  if (bug->fixed_in)
    text_printf(&status, "Fixed in LLVM %u.", bug->fixed_in);
  else
    text_add(&status,
             bug->upstream.count ? "No release is known to fix it." : "No upstream report is known.");
  add_field(out, style, "Known bug", arena_printf(out->arena, "%s %s", bug->title, status.data));
  for (size_t i = 0; i < bug->upstream.count; i++) styled_add_lines(out, "    ", bug->upstream.items[i]);
}

void report_problem(Text *out, const ProjectAnswer *answer, const KnownBugs *bugs, const Problem *problem,
                    TextStyle style) {
  Arena *arena = out->arena;
  const char *fallback = problem->parts.count ? problem->parts.items[0] : "vptrcheck";
  add_place(out, style, &problem->location, fallback);
  styled_add(out, style, problem_is_wrong(problem) ? RED : YELLOW,
             problem_is_wrong(problem) ? "wrong:" : "at risk:");
  styled_add_plain(out, arena_printf(arena, " %s [%s]%s", problem->message, problem->rule,
                                     problem->in_baseline ? " (in the baseline)" : ""));
  text_add(out, "\n");
  add_excerpt(out, style, answer, &problem->location);
  if (style.quiet) return;
  for (size_t i = 0; i < problem->notes.count; i++) {
    const ProblemNote *note = &problem->notes.items[i];
    add_place(out, style, &note->location, fallback);
    styled_add_lines(out, "note: ", note->message);
    add_excerpt(out, style, answer, &note->location);
  }
  if (*where_found(arena, problem)) add_field(out, style, "In", where_found(arena, problem));
  if (*problem->pass) add_field(out, style, "Pass", problem->pass);
  const KnownBug *bug = known_bug_named(bugs, problem->bug);
  if (bug) add_bug(out, style, bug);
  add_field(out, style, "Remedy", problem->remedy);
  if (!problem->refutation || !style.verbose) return;
  text_add(out, "\n");
  report_function(out, problem->refutation, style);
}

// Unless all are asked for, only those that use groups, since the flag bears on those.
static void add_undecided(Text *out, const ProjectAnswer *answer, TextStyle style) {
  size_t count = 0;
  for (size_t i = 0; i < answer->parts.count; i++) {
    const CheckPart *part = &answer->parts.items[i];
    for (size_t j = 0; j < part->undecided.count; j++) {
      const UndecidedFunction *function = &part->undecided.items[j];
      if (!style.verbose && (!function->uses_groups || ++count > UNDECIDED_LISTED)) continue;
      add_place(out, style, &function->location, part->name);
      styled_add(out, style, YELLOW, "undecided:");
      styled_add_lines(out, " ", ir_demangle(out->arena, function->name));
      styled_add_prose(out, style, "  ", function->reason);
    }
  }
  if (count > UNDECIDED_LISTED)
    text_printf(out, "... and %zu more that use groups (--verbose lists all)\n", count - UNDECIDED_LISTED);
}

static void end_paragraph(Text *out, size_t *start) {
  if (out->length > *start) text_add(out, "\n");
  *start = out->length;
}

void report_answer(Text *out, const ProjectAnswer *answer, TextStyle style) {
  size_t start = out->length;
  if (!style.quiet) add_undecided(out, answer, style);
  end_paragraph(out, &start);
  for (size_t i = 0; i < answer->parts.count; i++) {
    const CheckPart *part = &answer->parts.items[i];
    if (part->status != PART_FAILED) continue;
    styled_add(out, style, RED, "failed:");
    styled_add_lines(out, " ", part_title(out->arena, part));
    styled_add_lines(out, "  ", part->message);
    end_paragraph(out, &start);
  }
  KnownBugs bugs = known_bugs_load(out->arena);
  for (size_t i = 0; i < answer->problems.count; i++) {
    const Problem *problem = &answer->problems.items[i];
    if (!problem->in_baseline || style.verbose) report_problem(out, answer, &bugs, problem, style);
    end_paragraph(out, &start);
  }
  report_answer_summary(out, answer, style);
}
