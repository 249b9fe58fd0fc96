// Runs the user's command with our compiler wrapper as CXX, and collects what the checked programs report.
#include "audit/run_reports.h"
#include "check/stages/stages.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/process/process.h"
#include "toolchain/tools.h"

#include <math.h>
#include <string.h>

enum { SHOWN_OUTPUT = 4000 };

static DebugLocation location_of(Arena *arena, const RunPlace *place) {
  DebugLocation location = {0};
  if (place->source.file && place->source.line)
    PUSH(arena, &location,
         (SourceFrame){place->source.file, place->source.line, place->source.column, place->function});
  return location;
}

static void add_report(CheckSession *session, const RunReport *report) {
  Arena *arena = session->arena;
  Problem problem = {.evidence = EVIDENCE_RUN,
                     .rule = report->rule,
                     .message = report->message,
                     .function = report->use.function ? report->use.function : "",
                     .location = location_of(arena, &report->use),
                     .pass = "",
                     .remedy = report->remedy};
  const ProblemNote notes[] = {{"the object was replaced here", location_of(arena, &report->change)},
                               {"the earlier vtable was seen here", location_of(arena, &report->earlier)}};
  for (size_t i = 0; i < COUNT_OF(notes); i++)
    if (notes[i].location.count) PUSH(arena, &problem.notes, notes[i]);
  session_add_problem(session, arena, session->answer, problem, report->message);
}

// Reports must not fail the tests, or a failure that has another cause could not be told.
static bool run_command(CheckSession *session, const char *reports, ProcessResult *result, Error *error) {
  Arena *arena = session->arena;
  const char *wrapper = tool_locate_own(arena, "vptrcheck-c++", error);
  if (!wrapper || !folder_create(reports, error)) return false;
  const char *environment[] = {
      arena_printf(arena, "CXX=%s", wrapper), arena_printf(arena, "VPTRCHECK_CXX=%s", session->options->cc),
      arena_printf(arena, RUN_REPORTS_VARIABLE "=%s", reports), "VPTRCHECK_EXIT_CODE=0", NULL};
  // The proofs keep half of the time.
  const ProcessOptions options = {.seconds = fmax((session->deadline - clock_now()) / 2, 1e-3),
                                  .environment = environment};
  const char *argv[] = {"/bin/sh", "-c", arena_printf(arena, "exec 2>&1\n%s", session->options->run), NULL};
  return process_run(arena, argv, &options, result, error);
}

static const char *last_lines(const Text *output) {
  if (output->length <= SHOWN_OUTPUT) return text_string(output);
  const char *start = output->data + output->length - SHOWN_OUTPUT, *line_end = strchr(start, '\n');
  return line_end && line_end[1] ? line_end + 1 : start;
}

static PartStatus run_and_collect(CheckSession *session, const char **message) {
  Arena *arena = session->arena;
  if ((*message = session_stop_reason(session))) return PART_UNFINISHED;
  const char *folder = path_join(arena, session->scratch, "reports");
  ProcessResult result;
  RunReports run;
  Error error;
  if (!run_command(session, folder, &result, &error) || !run_reports_load(arena, folder, &run, &error)) {
    *message = arena_strdup(arena, error.message);
    return session_stop_reason(session) ? PART_UNFINISHED : PART_FAILED;
  }
  for (size_t i = 0; i < run.reports.count; i++) add_report(session, &run.reports.items[i]);
  if (result.end == PROCESS_TIMED_OUT) {
    *message = "it took more than half of the time that was left";
    return PART_UNFINISHED;
  }
  if (!process_succeeded(&result))
    *message = arena_printf(arena, "it ended with %s\n%s", process_describe_end(arena, &result),
                            last_lines(&result.out));
  else if (!run.programs.count)
    *message = "it ran no program with the checks: it must build one with $CXX, in a new folder, and run it";
  return *message ? PART_FAILED : PART_DONE;
}

void run_tests(CheckSession *session) {
  session->progress = (CheckProgress){.stage = "running the tests", .seconds_left = -1};
  session_show_progress(session);
  const char *message;
  PartStatus status = run_and_collect(session, &message);
  session_add_part(session, PART_RUN, session->options->run, status, message ? message : "");
}
