// A check for each problem, for each part of the work, and for each undecided function that uses groups.
#include "ir/demangle.h"
#include "reports/answer.h"
#include "reports/verdict_checks.h"

#include <string.h>

static void place_check(Check *check, const DebugLocation *location) {
  const SourceFrame *frame = location_own_frame(location);
  if (!frame) return;
  check->file = frame->file;
  check->line = frame->line;
}

// The name holds the text of the line rather than its number, and so stays when lines move.
static const char *problem_name(Arena *arena, const ProjectAnswer *answer, const Problem *problem,
                                NameMap *taken) {
  const SourceFrame *frame = location_own_frame(&problem->location);
  const char *line = frame ? answer_quote(answer, frame) : NULL;
  const char *name =
      arena_printf(arena, "%s: %s", problem->rule, line ? line + strspn(line, " \t") : problem->function);
  const char *key = arena_printf(arena, "%s %s", frame ? frame->file : "", name);
  uintptr_t number = (uintptr_t)name_map_get(taken, key) + 1;
  name_map_put(arena, taken, key, (void *)number);
  return number > 1 ? arena_printf(arena, "%s (%zu)", name, (size_t)number) : name;
}

static void add_problems(Arena *arena, const ProjectAnswer *answer, CheckList *list) {
  KnownBugs bugs = known_bugs_load(arena);
  NameMap names = {0};
  for (size_t i = 0; i < answer->problems.count; i++) {
    const Problem *problem = &answer->problems.items[i];
    Text details = {.arena = arena};
    report_problem(&details, answer, &bugs, problem, (TextStyle){0});
    const KnownBug *bug = known_bug_named(&bugs, problem->bug);
    Check check = {.name = problem_name(arena, answer, problem, &names),
                   .status = problem->in_baseline ? CHECK_WARNING : CHECK_FAILED,
                   .rule = problem->rule,
                   .rule_help = rule_help(problem->rule) || !bug ? rule_help(problem->rule) : bug->title,
                   .message = arena_printf(arena, "%s: %s", problem_is_wrong(problem) ? "wrong" : "at risk",
                                           problem->message),
                   .details = details.data};
    place_check(&check, &problem->location);
    check.suite = check.file ? check.file : problem->parts.count ? problem->parts.items[0] : answer->database;
    PUSH(arena, &list->checks, check);
  }
}

static Check part_check(Arena *arena, const ProjectAnswer *answer, const CheckPart *part) {
  bool is_file = part->kind == PART_FILE || part->kind == PART_GAIN;
  Check check = {.suite = is_file ? part->name : answer->database,
                 .name = part_title(arena, part),
                 .seconds = part->seconds};
  if (part->status == PART_DONE) return check;
  check.status = part->status == PART_FAILED ? CHECK_FAILED : CHECK_SKIPPED;
  check.rule = part->status == PART_FAILED ? "not-checked" : "unfinished";
  check.rule_help = part->status == PART_FAILED ? "A part of the project could not be checked."
                                                : "The run ended before this part did.";
  check.message = arena_strndup(arena, part->message, strcspn(part->message, "\n"));
  check.details = part->message;
  return check;
}

static void add_undecided(Arena *arena, const CheckPart *part, CheckList *list) {
  for (size_t i = 0; i < part->undecided.count; i++) {
    const UndecidedFunction *function = &part->undecided.items[i];
    Check check = {.suite = part->name,
                   .name = arena_printf(arena, "%s [%s]", ir_demangle(arena, function->name), function->name),
                   .status = CHECK_SKIPPED,
                   .rule = "unknown",
                   .rule_help = rule_help("unknown"),
                   .message = arena_strndup(arena, function->reason, strcspn(function->reason, "\n"))};
    const SourceFrame *frame = location_own_frame(&function->location);
    if (frame && !path_is_system_header(frame->file)) place_check(&check, &function->location);
    if (function->uses_groups) PUSH(arena, &list->checks, check);
  }
}

CheckList answer_checks(Arena *arena, const ProjectAnswer *answer) {
  Text overview = {.arena = arena};
  report_answer_summary(&overview, answer, (TextStyle){0});
  CheckList list = {.command = "check",
                    .summary = answer_in_short(arena, answer),
                    .outcome = answer_outcome(answer),
                    .overview = overview.data};
  add_problems(arena, answer, &list);
  for (size_t i = 0; i < answer->parts.count; i++) {
    PUSH(arena, &list.checks, part_check(arena, answer, &answer->parts.items[i]));
    add_undecided(arena, &answer->parts.items[i], &list);
  }
  return list;
}
