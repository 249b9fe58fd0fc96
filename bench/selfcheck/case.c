#include "bench/selfcheck/checks.h"
#include "fuzz/ir/generator/generate.h"
#include "ir/load/reader/read.h"
#include "support/clock.h"
#include "toolchain/linked_passes.h"
#include "validator/module/validate.h"
#include "validator/replay/replay.h"

#include <assert.h>
#include <llvm-c/Core.h>
#include <llvm-c/IRReader.h>
#include <string.h>

enum { SEARCH_RUNS = 24 };

const char *case_generate(const SelfcheckCase *item, bool closed) {
  GeneratorOptions options = {closed, .all_integers = item->seed % 3 == 0,
                              .length = 1 + (uint32_t)(item->seed / 3 % item->length)};
  return generate_module(item->arena, item->seed, &options);
}

SelfcheckStatus case_end(SelfcheckCase *item, SelfcheckStatus status, const char *reason) {
  item->reason = arena_strdup(item->arena, reason);
  return status;
}

bool case_load(SelfcheckCase *item, const char *text, LoadedModule *loaded) {
  Error error;
  if (ir_load_memory(item->arena, "generated.ll", text, strlen(text), loaded, &error)) return true;
  case_end(item, STATUS_DISAGREED, error.message);
  return false;
}

SelfcheckStatus case_expect_proof(SelfcheckCase *item, const FunctionResult *result) {
  if (result->verdict == VERDICT_INCORRECT) return case_end(item, STATUS_DISAGREED, result->reason);
  return verdict_is_proof(result->verdict) ? STATUS_AGREED : case_end(item, STATUS_UNDECIDED, result->reason);
}

void case_keep_modules(SelfcheckCase *item, SelfcheckStatus status, LLVMModuleRef before,
                       LLVMModuleRef after) {
  if (status < item->least_kept) return;
  item->before = ir_print(item->arena, "before.ll", before).data;
  item->after = ir_print(item->arena, "after.ll", after).data;
}

LLVMModuleRef case_parse_in(LLVMContextRef context, const char *text) {
  LLVMModuleRef module;
  bool failed = LLVMParseIRInContext(
      context, LLVMCreateMemoryBufferWithMemoryRange(text, strlen(text), "", true), &module, NULL);
  assert(!failed);
  return module;
}

void case_run_passes(LLVMModuleRef module, const char *pipeline) {
  Error error;
  bool parsed = passes_run_generic(module, pipeline, &error);
  assert(parsed);
}

bool case_validate(SelfcheckCase *item, const LoadedModule *before, const LoadedModule *after,
                   Validation *validation) {
  ValidateOptions options = validate_defaults();
  options.prover = item->prover;
  options.strategy.timeout = item->timeout;
  options.may_be_empty = true;
  Error error;
  if (validate_modules(item->arena, before, after, &options, validation, &error)) return true;
  case_end(item, STATUS_DISAGREED, error.message);
  return false;
}

SelfcheckStatus case_expect_no_proof(SelfcheckCase *item, const LoadedModule *before,
                                     const LoadedModule *after, const char *difference) {
  Validation validation;
  if (!case_validate(item, before, after, &validation)) return STATUS_DISAGREED;
  // The blame may go to a callee, which is where the edit is.
  const char *open = NULL;
  for (size_t i = 0; i < validation.functions.count; i++) {
    const FunctionResult *result = &validation.functions.items[i];
    if (result->verdict == VERDICT_INCORRECT) return STATUS_AGREED;
    if (result->verdict != VERDICT_CORRECT) open = result->reason;
  }
  if (open) return case_end(item, STATUS_UNDECIDED, open);
  return case_end(item, STATUS_DISAGREED, arena_printf(item->arena, "all is `correct`, but %s", difference));
}

// An internal function is left out, since it is only as wrong as its callers make it.
const char *case_find_difference(SelfcheckCase *item, const IrModule *before, const IrModule *after) {
  for (uint32_t i = 0; i < before->global_count; i++) {
    const IrGlobal *source = before->globals[i], *target = ir_find_global(after, source->name);
    if (!source->function || !source->function->defined || source->linkage == IR_INTERNAL || !target ||
        !target->function->defined)
      continue;
    Replay replay = replay_search(item->arena, source->function, target->function, item->seed, SEARCH_RUNS,
                                  &(ReplayOptions){.deadline = clock_now() + item->timeout});
    if (replay.outcome != REPLAY_DIFFERENT) continue;
    item->counterexample = replay.counterexample;
    return arena_printf(item->arena, "in @%s %s", source->name, replay.counterexample->summary);
  }
  return NULL;
}

SelfcheckStatus case_replay_and_validate(SelfcheckCase *item, const LoadedModule *before,
                                         const LoadedModule *after) {
  const char *difference =
      case_find_difference(item, ir_read(item->arena, before), ir_read(item->arena, after));
  return difference ? case_expect_no_proof(item, before, after, difference)
                    : case_end(item, STATUS_SKIPPED, "the interpreter finds no difference");
}
