// A request is a line with the time limit, 1 after a crash or else 0, and the lengths of the name and of the
// first slice. The name and both slices follow. A reply is the result as JSON.
#include "validator/steps/worker.h"

#include "support/clock.h"
#include "support/json_strings.h"
#include "toolchain/recorder/format.h"
#include "validator/module/jobs.h"
#include "validator/result/result_json.h"

#include <assert.h>
#include <llvm-c/Core.h>
#include <stdlib.h>
#include <string.h>

// The time limit is for the proof, so loading comes on top.
static const double LOADED_BYTES_PER_SECOND = 1e6;

typedef struct StepWorker {
  const ValidateOptions *options;
  Prover *prover;
} StepWorker;

static bool is_named(void *wanted, const char *name) {
  return string_equal(wanted, name);
}

static bool defines(const LoadedModule *side, const char *name) {
  LLVMValueRef function = LLVMGetNamedFunction(side->module, name);
  return function && !LLVMIsDeclaration(function);
}

// What the slices hold besides the symbol is valid in the pipeline, so a fault there is ours.
static FunctionResult unreadable(Arena *arena, const char *name, const LoadedModule sides[2],
                                 const Error *error) {
  bool broke_it = sides[0].module && sides[1].invalid && sides[1].broken_function &&
                  string_equal(sides[1].broken_function, name);
  if (sides[0].module && strstr(error->message, RECORD_FOREIGN_VALUE))
    return optimizer_failure(arena, name, FAILURE_INVALID_IR, "the optimizer left invalid IR",
                             "Referring to an instruction in another function!");
  if (broke_it)
    return optimizer_failure(arena, name, FAILURE_INVALID_IR, "the optimizer left invalid IR",
                             error->message);
  return (FunctionResult){.verdict = VERDICT_UNKNOWN,
                          .reason = arena_printf(arena, "its slice does not load: %s", error->message)};
}

static FunctionResult decide(Arena *arena, const StepWorker *worker, const StepRequest *request) {
  ValidateOptions options = {.strategy = worker->options->strategy,
                             .llvm_version = worker->options->llvm_version,
                             .prover = worker->prover,
                             .is_slice = true,
                             .at_link_time = worker->options->at_link_time,
                             .may_be_empty = true,
                             .selects = is_named,
                             .context = (void *)request->name};
  options.strategy.timeout = request->timeout;
  options.strategy.after_crash = request->after_crash;
  IrInput inputs[] = {ir_text_input("<before the step>", request->slices.before),
                      ir_text_input("<after the step>", request->slices.after)};
  inputs[0].llvm_version = inputs[1].llvm_version = options.llvm_version;
  LoadedModule sides[2] = {0};
  Validation validation;
  Error error;
  FunctionResult result;
  if (ir_parse(arena, &inputs[0], &sides[0], &error) && ir_parse(arena, &inputs[1], &sides[1], &error) &&
      validate_modules(arena, &sides[0], &sides[1], &options, &validation, &error)) {
    // Only a symbol that is no function on both sides can go without a result, which means no objection.
    const FunctionResult *found = validation_find(&validation, request->name);
    assert(found || !defines(&sides[0], request->name) || !defines(&sides[1], request->name));
    result = found ? *found : (FunctionResult){.verdict = VERDICT_CORRECT, .reason = ""};
  } else {
    result = unreadable(arena, request->name, sides, &error);
  }
  ir_unload(&sides[0]);
  ir_unload(&sides[1]);
  return result;
}

static void serve(void *context, const char *text, Text *reply) {
  StepWorker *worker = context;
  if (!worker->prover) worker->prover = prover_create();
  double started = clock_now();
  char *next;
  StepRequest request = {.timeout = strtod(text, &next)};
  request.after_crash = strtoul(next, &next, 10) != 0;
  size_t name_length = strtoul(next, &next, 10), before_length = strtoul(next, &next, 10);
  request.name = arena_strndup(reply->arena, next + 1, name_length);
  request.slices.before = arena_strndup(reply->arena, next + 1 + name_length, before_length);
  request.slices.after = next + 1 + name_length + before_length;
  FunctionResult result = decide(reply->arena, worker, &request);
  result.name = ""; // which spares demangling it
  result.seconds = clock_now() - started;
  json_append_and_release(reply, result_to_json(&result), JSON_COMPACT);
}

Pool *step_pool_create(Arena *arena, const ValidateOptions *options) {
  StepWorker *worker = NEW(arena, StepWorker);
  worker->options = options;
  return pool_create(arena, &(PoolOptions){.workers = options->jobs ? options->jobs : 1,
                                           .memory_bytes = options->memory_megabytes << 20,
                                           .serve = serve,
                                           .context = worker});
}

bool step_pool_submit(Pool *pool, Arena *arena, const StepRequest *request, void *ticket, Error *error) {
  const SlicePair *slices = &request->slices;
  char *text = arena_printf(arena, "%a %d %zu %zu\n%s", request->timeout, request->after_crash,
                            strlen(request->name), strlen(slices->before), request->name);
  char *whole = arena_alloc(arena, strlen(text) + slices->size + 1, 1);
  stpcpy(stpcpy(stpcpy(whole, text), slices->before), slices->after);
  double seconds = request->timeout + GRACE_SECONDS + (double)slices->size / LOADED_BYTES_PER_SECOND;
  return pool_submit_for(pool, whole, seconds, ticket, error);
}
