#include "cli/verdict_output.h"

#include "cli/terminal.h"
#include "reports/verdict_checks.h"
#include "support/interrupt.h"
#include "support/json_strings.h"
#include "toolchain/tools.h"
#include "validator/result/result_json.h"

// An interrupt may also have come when each function had a verdict, but not yet each step.
static RunOutcome outcome_of(const Validation *validation) {
  RunOutcome outcome = validation_outcome(validation);
  return interrupt_signal() && outcome != RUN_FAILED ? RUN_BROKEN : outcome;
}

VerdictOrigin verdict_origin(Arena *arena, const Pipeline *pipeline) {
  const char *opt = pipeline_opt(pipeline);
  Error ignored;
  if (!pipeline->passes) return (VerdictOrigin){0};
  return (VerdictOrigin){pipeline->passes, pipeline->flags, opt,
                         opt ? tool_version(arena, opt, &ignored) : linked_llvm_version(arena)};
}

static const char *text_or_null(Arena *arena, const json_t *root, const char *key) {
  return json_object_get(root, key) ? json_get_text(arena, root, key) : NULL;
}

VerdictOrigin verdict_origin_from_json(Arena *arena, const json_t *root) {
  return (VerdictOrigin){text_or_null(arena, root, "passes"), json_get_strings(arena, root, "flags"),
                         text_or_null(arena, root, "opt"), text_or_null(arena, root, "tool")};
}

json_t *verdicts_to_json(VerdictOrigin origin, const Validation *validation) {
  json_t *json = validation_to_json(validation);
  json_object_set_new(json, "outcome", json_string(run_outcome_name(outcome_of(validation))));
  if (origin.passes) json_object_set_new(json, "passes", json_text(origin.passes));
  if (origin.flags.count) json_object_set_new(json, "flags", json_from_strings(&origin.flags));
  if (origin.opt) json_object_set_new(json, "opt", json_text(origin.opt));
  if (origin.tool) json_object_set_new(json, "tool", json_text(origin.tool));
  return json;
}

ExitCode output_verdicts(Arena *arena, VerdictOutput output, const Validation *validation, Shard shard) {
  // The text goes first, so that a file that cannot be written does not lose a long run.
  FILE *stream = text_stream(&output.files);
  for (size_t i = 0; i < validation->notes.count && !output.style.quiet; i++)
    fprintf(stderr, "vptrcheck: note: %s\n", validation->notes.items[i]);
  Text text = {.arena = arena};
  report_validation(&text, validation, terminal_style(stream, output.style));
  fputs(text_string(&text), stream);

  json_t *json = output.files.json ? verdicts_to_json(output.origin, validation) : NULL;
  if (json) shard_mark(json, shard);
  CheckList checks = {0};
  if (result_files_need_checks(&output.files)) checks = validation_checks(arena, validation);
  checks.outcome = outcome_of(validation);
  Error error;
  return result_files_write(arena, &output.files, json, &checks, &error)
             ? exit_code_for(outcome_of(validation))
             : command_error(error.message);
}
