#include "cli/verdict_output.h"

#include "cli/terminal.h"
#include "reports/verdict_checks.h"
#include "support/interrupt.h"
#include "validator/result/result_json.h"

// An interrupt may also have come when each function had a verdict, but not yet each step.
static RunOutcome outcome_of(const Validation *validation) {
  RunOutcome outcome = validation_outcome(validation);
  return interrupt_signal() && outcome != RUN_FAILED ? RUN_BROKEN : outcome;
}

static json_t *run_to_json(const VerdictOutput *output, const Validation *validation, Shard shard) {
  json_t *json = validation_to_json(validation);
  shard_mark(json, shard);
  json_object_set_new(json, "outcome", json_string(run_outcome_name(outcome_of(validation))));
  if (output->passes) json_object_set_new(json, "passes", json_text(output->passes));
  if (output->opt) json_object_set_new(json, "opt", json_text(output->opt));
  return json;
}

ExitCode output_verdicts(Arena *arena, VerdictOutput output, const Validation *validation, Shard shard) {
  // The text goes first, so that a file that cannot be written does not lose a long run.
  FILE *stream = text_stream(&output.files);
  Text text = {.arena = arena};
  report_validation(&text, validation, terminal_style(stream, output.style));
  fputs(text_string(&text), stream);

  json_t *json = output.files.json ? run_to_json(&output, validation, shard) : NULL;
  CheckList checks = {0};
  if (result_files_need_checks(&output.files)) checks = validation_checks(arena, validation);
  checks.outcome = outcome_of(validation);
  Error error;
  return result_files_write(arena, &output.files, json, &checks, &error)
             ? exit_code_for(outcome_of(validation))
             : command_error(error.message);
}
