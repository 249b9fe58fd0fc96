// vptrcheck gate: replays cases, and fails only if the compiler does worse than a baseline.
#include "cli/commands.h"
#include "cli/result_files.h"
#include "cli/terminal.h"
#include "gate/run_json.h"
#include "reports/gate_run.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "support/process/process.h"

#include <stdio.h>
#include <sys/stat.h>

// Well above that of `validate`: on a busy runner, a time-out would count as a regression.
enum { GATE_TIMEOUT_SECONDS = 60, MOST_JOBS = 512 };

typedef struct GateRequest {
  GateOptions options;
  const char *baseline;
  bool update;
  ResultFiles files;
  TextStyle style;
} GateRequest;

static bool parse_request(Arena *arena, int argc, char **argv, GateRequest *request, ExitCode *code) {
  GateOptions *options = &request->options;
  const Option table[] = {
      {"cc", "PATH", "the clang under test, for programs and their findings", .string = &options->cc},
      {"opt", "PATH", "the opt under test, for modules and their findings", .string = &options->opt},
      {"baseline", "FILE", "the accepted outcomes; without it, every failure is new",
       .string = &request->baseline},
      {"update-baseline", NULL, "write this run's outcomes to the baseline", .flag = &request->update},
      {"timeout", "SECONDS", "for one function, compilation or run", .seconds = &options->timeout},
      {"j", "N", "cases at a time", .number = &options->jobs, .minimum = 1, .maximum = MOST_JOBS},
      RESULT_FILE_OPTIONS(request->files),
      {"quiet", NULL, "print only what changed, without traces", .flag = &request->style.quiet},
      {"verbose", NULL, "print every case", .flag = &request->style.verbose},
  };
  const Usage usage = {
      .command = "gate",
      .synopsis = "vptrcheck gate PATH... [--cc=PATH] [--opt=PATH] [--baseline FILE] [--update-baseline] [-- "
                  "FLAGS...]",
      .summary =
          "Replay cases on a compiler, and fail only if it does worse than a baseline.\n"
          "A case is a pair, a module with a '; passes:' line, a C++ program with an '// expect:' line,\n"
          "a lit test whose RUN lines call opt, or a stored finding. Folders are searched.\n"
          "Flags after -- go to opt.",
      .example =
          "vptrcheck gate cases --baseline baseline.txt --update-baseline\n"
          "vptrcheck gate cases --baseline baseline.txt --cc=bin/clang++ --opt=bin/opt --junit gate.xml",
      .options = table,
      .option_count = COUNT_OF(table)};
  options->flags = options_take_tool_flags(arena, &argc, argv);
  if (!options_parse(arena, &usage, argc, argv, &options->paths, code)) return false;
  if (!options->paths.count)
    *code = usage_error(&usage, "expected a file or a folder of cases");
  else if (request->update && !request->baseline)
    *code = usage_error(&usage, "--update-baseline needs --baseline FILE");
  return *code == EXIT_CLEAN;
}

// An update reads the old file too: to keep its notes, and to overwrite nothing but a baseline.
static bool load_baseline(Arena *arena, const GateRequest *request, Baseline *baseline, Error *error) {
  *baseline = (Baseline){0};
  if (!request->baseline) return true;
  struct stat status;
  bool exists = stat(request->baseline, &status) == 0;
  if (request->update && (!exists || status.st_size == 0)) return true;
  return baseline_read(arena, request->baseline, baseline, error) ||
         (!exists && error_set(error, "%s; --update-baseline creates it", error->message));
}

// Afterwards the run is compared with the new baseline.
static bool update_baseline(Arena *arena, const char *path, const Baseline *old, GateRun *run, Text *log,
                            Error *error) {
  Baseline accepted = gate_accept(arena, run);
  accepted.first_comments = old->first_comments;
  accepted.last_comments = old->last_comments;
  Text text = {.arena = arena};
  baseline_print(&text, &accepted);
  if (!file_write(path, text.data, text.length, error)) return false;
  report_gate_update(log, run);
  run->absent.count = 0;
  gate_compare(arena, run, &accepted);
  text_printf(log, "wrote %s\n%s\n", path, gate_summary(arena, run));
  return true;
}

static bool conclude(Arena *arena, const GateRequest *request, const Baseline *baseline, GateRun *run,
                     Error *error) {
  FILE *stream = text_stream(&request->files);
  Text text = {.arena = arena};
  Error refusal;
  error_set(&refusal, "%s: not updated, because %s", request->baseline ? request->baseline : "",
            gate_count_cut_short(run) ? "the run was cut short" : "a case is unreadable");
  bool updates = request->update && !gate_count(run, CHANGE_ERROR) && interrupt_check(&refusal) &&
                 update_baseline(arena, request->baseline, baseline, run, &text, &refusal);
  if (!updates) report_gate_run(&text, run, terminal_style(stream, request->style));
  if (!request->update && gate_count(run, CHANGE_FIXED))
    text_add(&text, "Run again with --update-baseline, so that what is fixed stays fixed.\n");
  fputs(text_string(&text), stream);

  CheckList checks = gate_checks(arena, run);
  if (updates != request->update) checks.outcome = RUN_BROKEN;
  json_t *json = gate_run_to_json(run);
  json_object_set_new(json, "outcome", json_string(run_outcome_name(checks.outcome)));
  if (!result_files_write(arena, &request->files, json, &checks, error)) return false;
  return updates == request->update || error_set(error, "%s", refusal.message);
}

ExitCode command_gate(Arena *arena, int argc, char **argv) {
  GateRequest request = {.options = {.timeout = GATE_TIMEOUT_SECONDS, .jobs = processor_count()}};
  ExitCode code;
  if (!parse_request(arena, argc, argv, &request, &code)) return code;
  interrupts_catch();
  Baseline baseline;
  GateRun run;
  Error error;
  if (!load_baseline(arena, &request, &baseline, &error) ||
      !gate_run(arena, &request.options, &baseline, &run, &error) ||
      !conclude(arena, &request, &baseline, &run, &error))
    return command_error(error.message);
  for (size_t i = 0; i < run.cases.count; i++)
    if (run.cases.items[i].unreadable) command_error(run.cases.items[i].message);
  if (gate_count_cut_short(&run)) command_error("the run was cut short, so it says nothing of some cases");
  return exit_code_for(gate_outcome(&run));
}
