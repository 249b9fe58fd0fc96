#include "validator/pipeline/pipeline.h"

#include "support/file.h"
#include "support/interrupt.h"
#include "toolchain/pass_log.h"
#include "toolchain/recording.h"
#include "toolchain/tools.h"
#include "validator/pipeline/logged_steps.h"
#include "validator/pipeline/recorded_steps.h"
#include "validator/pipeline/wrong_step.h"

#include <string.h>

// The optimizer gets as long as a few proofs, and more for a large module.
static double optimizer_seconds(const IrInput *input, const ValidateOptions *options) {
  const double least_seconds = 10, proofs = 3, bytes_per_second = 10000;
  return least_seconds + proofs * options->strategy.timeout + (double)input->size / bytes_per_second;
}

const char *pipeline_named_in(Arena *arena, const IrInput *input) {
  static const char marker[] = "; passes:";
  if (input->is_bitcode || !starts_with(input->data, marker)) return NULL;
  const char *start = input->data + strlen(marker);
  start += strspn(start, " \t");
  size_t length = strcspn(start, " \t\r\n");
  return length ? arena_strndup(arena, start, length) : NULL;
}

static void merge_failures(Arena *arena, const Validation *failures, Validation *validation) {
  for (size_t i = 0; i < failures->functions.count; i++) {
    const FunctionResult *failure = &failures->functions.items[i];
    FunctionResult *result = (FunctionResult *)validation_find(validation, failure->name);
    if (result)
      *result = *failure;
    else
      PUSH(arena, &validation->functions, *failure);
  }
}

// Gives the first failure the module as the pass at fault found it.
static bool record_crash_step(Arena *arena, Optimizer optimizer, const IrInput *input,
                              const Pipeline *pipeline, const ValidateOptions *options,
                              FunctionResult *failure, Error *error) {
  optimizer.log = LOG_CHANGES;
  optimizer.logged_functions = (Strings){.items = &failure->name, .count = 1};
  OptimizerRun run;
  if (failure->verdict != VERDICT_INCORRECT || !optimizer_run(arena, &optimizer, input, &run, error))
    return true;
  ChangeLog log = {.next = run.log};
  Snapshot found = {0};
  for (Change change; !found.data && change_log_next(arena, &log, &change);) {
    LoadedModule loaded;
    Error complaint;
    if (failure->kind != FAILURE_INVALID_IR) continue;
    if (!ir_load_memory(arena, "", change.after.data, change.after.size, &loaded, &complaint))
      found = change.before;
    ir_unload(&loaded);
  }
  if (!found.data) found = log.current;
  const IrInput before = {.path = "", .data = arena_strndup(arena, found.data, found.size)};
  optimizer_release(&run);
  return !found.data ||
         record_wrong_step(arena, &before, NULL, pipeline->steps.wrong_folder, options, failure, error);
}

// Runs the pipeline again, with the recorder. Returns the path of the record, or null and why there is none.
static const char *record_pipeline(Arena *arena, Optimizer optimizer, const IrInput *input,
                                   const char *folder, Error *error) {
  const double slowdown = 10;
  if (optimizer.opt && !optimizer.plugin) {
    if (optimizer_version(arena, &optimizer) != VPTRCHECK_LLVM) {
      error_set(error, "%s is not of LLVM %d, so it needs a plugin of its own", optimizer.opt,
                VPTRCHECK_LLVM);
      return NULL;
    }
    if (!(optimizer.plugin = recording_plugin(arena, error))) return NULL;
  }
  optimizer.log = LOG_STEPS;
  optimizer.record_folder = folder;
  optimizer.seconds *= slowdown;
  Arena scratch = {0};
  OptimizerRun run;
  Strings records = {0};
  if (optimizer_run(&scratch, &optimizer, input, &run, error)) {
    if (recording_list(arena, folder, &records, error) &&
        (run.end != OPTIMIZER_FINISHED || records.count != 1)) {
      records.count = 0;
      error_set(error, "%s left no record of its steps, and ended with %s\n%.1000s",
                optimizer.opt ? optimizer.opt : "LLVM", run.ending, run.log);
    }
    optimizer_release(&run);
  }
  arena_free(&scratch);
  return records.count ? records.items[0] : NULL;
}

static bool validate_whole_run(Arena *arena, const IrInput *input, const Pipeline *pipeline,
                               const Optimizer *optimizer, const RecoveredRun *run,
                               const ValidateOptions *options, Validation *validation, Error *error) {
  if (!validate_inputs(arena, input, &run->output, options, validation, error))
    return blame_unreadable_output(arena, optimizer, input, &run->output, options, validation);
  return !pipeline->each_pass || validate_logged_steps(arena, optimizer, run, pipeline->steps.wrong_folder,
                                                       options, validation, error);
}

static bool validate_each_pass(Arena *arena, const IrInput *input, const Pipeline *pipeline,
                               const Optimizer *optimizer, const RecoveredRun *run,
                               const ValidateOptions *options, Validation *validation, Error *error) {
  const char *folder = folder_create_temporary(arena, error);
  if (!folder) return false;
  const char *record = record_pipeline(arena, *optimizer, &run->input, folder, error);
  bool ok = record && validate_record(arena, record, (IrInput[]){run->input, run->output}, options,
                                      &pipeline->steps, validation, error);
  path_remove_tree(folder);
  if (ok || (record && validation->has_steps)) return ok;
  if (!interrupt_signal() && (pipeline->plugin || pipeline->steps.sample || pipeline->steps.dump_folder))
    return error_set(error, "cannot record the steps: %s", error->message);
  return validate_whole_run(arena, input, pipeline, optimizer, run, options, validation, error);
}

static bool validate_output(Arena *arena, const IrInput *input, const Pipeline *pipeline,
                            const Optimizer *optimizer, RecoveredRun *run, const ValidateOptions *options,
                            Validation *validation, Error *error) {
  run->output.path = pipeline->output ? pipeline->output : arena_printf(arena, "%s (optimized)", input->path);
  if (pipeline->output && !file_write(pipeline->output, run->output.data, run->output.size, error))
    return false;
  if (!(pipeline->each_pass ? validate_each_pass : validate_whole_run)(arena, input, pipeline, optimizer, run,
                                                                       options, validation, error))
    return false;
  for (size_t i = 0; i < validation->functions.count; i++) {
    FunctionResult *result = &validation->functions.items[i];
    if (result->verdict == VERDICT_INCORRECT && !result->pass)
      result->pass = pipeline_only_pass(arena, optimizer->passes);
  }
  return true;
}

const char *pipeline_opt(const Pipeline *pipeline) {
  return pipeline->opt || !pipeline->flags.count ? pipeline->opt : DEFAULT_OPT;
}

static Optimizer optimizer_for(Arena *arena, const IrInput *input, const Pipeline *pipeline,
                               const ValidateOptions *options) {
  return (Optimizer){.opt = pipeline_opt(pipeline),
                     .plugin = pipeline->plugin,
                     .passes = pipeline_in_full(arena, pipeline->passes),
                     .flags = pipeline->flags,
                     .seconds = optimizer_seconds(input, options)};
}

bool pipeline_output(Arena *arena, const IrInput *input, const Pipeline *pipeline, IrInput *output,
                     Error *error) {
  const ValidateOptions options = validate_defaults();
  Optimizer optimizer = optimizer_for(arena, input, pipeline, &options);
  OptimizerRun run;
  if (!optimizer_run(arena, &optimizer, input, &run, error)) return false;
  optimizer_release(&run);
  *output = run.output;
  return run.end == OPTIMIZER_FINISHED || error_set(error, "%s: the optimizer ended with %s under '%s'",
                                                    input->path, run.ending, optimizer.passes);
}

// Flags such as -mtriple change the module as opt reads it. That is no optimization, so it is done to the
// source as well.
static bool apply_reading_flags(Arena *arena, const Pipeline *pipeline, IrInput *input, Error *error) {
  static const char REWRITING[] = "mtriple data-layout mcpu mattr float-abi frame-pointer denormal-fp-math* "
                                  "enable-unsafe-fp-math enable-no-* strip-debug strip-named-metadata";
  Pipeline reading = {.passes = "verify", .opt = pipeline->opt};
  for (size_t i = 0; i < pipeline->flags.count; i++) {
    const char *flag = pipeline->flags.items[i], *name = flag + strspn(flag, "-");
    if (!word_list_has(REWRITING, name, strcspn(name, "="))) continue;
    PUSH(arena, &reading.flags, flag);
    if (i + 1 < pipeline->flags.count && *pipeline->flags.items[i + 1] != '-')
      PUSH(arena, &reading.flags, pipeline->flags.items[i + 1]);
  }
  IrInput read;
  if (!reading.flags.count) return true;
  if (!pipeline_output(arena, input, &reading, &read, error)) return false;
  read.path = input->path;
  read.is_disassembled = true; // its lines are not the user's
  *input = read;
  return true;
}

bool validate_pipeline(Arena *arena, const IrInput *module, const Pipeline *pipeline,
                       const ValidateOptions *given, Validation *validation, Error *error) {
  IrInput source = *module, *input = &source;
  if (!apply_reading_flags(arena, pipeline, input, error)) return false;
  ValidateOptions fitted = *given, *options = &fitted;
  fitted.at_link_time |= pipeline_is_link_time(pipeline->passes);
  Optimizer optimizer = optimizer_for(arena, input, pipeline, options);
  // The rules are those of the optimizer's release, whichever wrote its input.
  ValidateOptions versioned = *options;
  if (!versioned.llvm_version) versioned.llvm_version = (unsigned)optimizer_version(arena, &optimizer);
  options = &versioned;
  RecoveredRun run;
  if (!run_past_failures(arena, &optimizer, input, options, &run, error)) return false;
  if (pipeline->each_pass && run.failures.functions.count &&
      !record_crash_step(arena, optimizer, input, pipeline, options, run.failures.functions.items, error))
    return false;
  if (!run.finished) {
    *validation = run.failures;
    return true;
  }
  if (!validate_output(arena, input, pipeline, &optimizer, &run, options, validation, error)) return false;
  merge_failures(arena, &run.failures, validation);
  return true;
}
