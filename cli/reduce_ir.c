#include "cli/reduce_ir.h"

#include "cli/terminal.h"
#include "reports/verdicts.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "validator/reduce/reduce.h"

static const double DEFAULT_SECONDS = 300;

static bool run(Arena *arena, const char *before, const char *after, const ReduceIrCommand *command,
                Reduced *reduced, Error *error) {
  IrInput inputs[2];
  if (after && (command->passes || command->opt))
    return error_set(error, "--passes and --opt take one file, not two");
  if (!ir_input_for_tool(arena, before, command->opt, &inputs[0], error) ||
      (after && !ir_input_from_file(arena, after, &inputs[1], error)))
    return false;
  ValidateOptions options = validate_defaults();
  options.functions = command->functions;
  double seconds = command->seconds > 0 ? command->seconds : DEFAULT_SECONDS;
  Pipeline pipeline = {.passes = command->passes, .opt = command->opt};
  if (!after && !pipeline.passes) pipeline.passes = pipeline_named_in(arena, &inputs[0]);
  if (pipeline.passes) return reduce_module(arena, &inputs[0], &pipeline, &options, seconds, reduced, error);
  if (pipeline.opt) return error_set(error, "--opt needs --passes");
  return reduce_pair(arena, &inputs[0], after ? &inputs[1] : NULL, &options, seconds, reduced, error);
}

static bool store(Arena *arena, const char *folder, const Reduced *reduced, Error *error) {
  return folder_create(folder, error) &&
         file_write_string(path_join(arena, folder, reduced->after ? "before.ll" : "reduced.ll"),
                           reduced->before, error) &&
         (!reduced->after || file_write_string(path_join(arena, folder, "after.ll"), reduced->after, error));
}

ExitCode reduce_ir(Arena *arena, const char *before, const char *after, const ReduceIrCommand *command) {
  Reduced reduced;
  Error error;
  if (!run(arena, before, after, command, &reduced, &error)) return command_error(error.message);
  if (!reduced.before && !interrupt_check(&error))
    return command_error(arena_printf(arena, "%s: not reduced: %s", before, error.message));
  if (!reduced.before) {
    fprintf(stderr, "%s: no function is incorrect; there is nothing to reduce\n", before);
    return verdict_is_proof(reduced.result.verdict) ? EXIT_CLEAN : EXIT_UNDECIDED;
  }
  if (reduced.after)
    printf("; before.ll\n%s\n; after.ll\n%s", reduced.before, reduced.after);
  else
    fputs(reduced.before, stdout);
  fflush(stdout);
  Text report = {.arena = arena};
  report_function(&report, &reduced.result,
                  (TextStyle){.colour = terminal_wants_colour(stderr), .quiet = true});
  fprintf(stderr, "%s: reduced in %zu trials\n%s", before, reduced.attempts, report.data);
  return !command->out || store(arena, command->out, &reduced, &error) ? EXIT_FOUND
                                                                       : command_error(error.message);
}
