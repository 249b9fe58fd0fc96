// Pairs of open functions: one that only looks different, and one with a small edit.
#include "bench/selfcheck/checks.h"
#include "fuzz/ir/generator/perturb.h"
#include "ir/load/inspect.h"
#include "ir/load/reader/read.h"
#include "support/random.h"
#include "validator/module/validate.h"
#include "validator/replay/replay.h"

#include <string.h>

enum { SELF_RUNS = 4 };

static void rename_value(Arena *arena, Random *random, LLVMValueRef value) {
  if (LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMVoidTypeKind) return;
  const char *name = random_percent(random, 30) ? "" : arena_printf(arena, "n%u", random_below(random, 1000));
  LLVMSetValueName2(value, name, strlen(name));
}

static void disguise(Arena *arena, Random *random, LLVMValueRef function) {
  unsigned count = LLVMCountBasicBlocks(function);
  LLVMBasicBlockRef *blocks = NEW_ARRAY(arena, LLVMBasicBlockRef, count);
  LLVMGetBasicBlocks(function, blocks);
  for (unsigned i = 0; i < LLVMCountParams(function); i++)
    rename_value(arena, random, LLVMGetParam(function, i));
  for (unsigned i = 0; i < count; i++) {
    if (i) LLVMMoveBasicBlockAfter(blocks[i], blocks[random_below(random, i)]);
    rename_value(arena, random, LLVMBasicBlockAsValue(blocks[i]));
    FOR_EACH_INSTRUCTION(inst, blocks[i]) rename_value(arena, random, inst);
  }
}

// The generator's functions are @f0, @f1 and so on.
static const IrFunction *generated_function(Arena *arena, const IrModule *module, uint32_t number) {
  const IrGlobal *global = ir_find_global(module, arena_printf(arena, "f%u", number));
  return global ? global->function : NULL;
}

static SelfcheckStatus prove_copies(SelfcheckCase *item, const IrModule *original, const IrModule *copy) {
  StrategyOptions options = {DEFAULT_UNROLL, DEFAULT_UNROLL, .timeout = item->timeout};
  const IrFunction *source;
  for (uint32_t i = 0; (source = generated_function(item->arena, original, i)); i++) {
    const IrFunction *target = generated_function(item->arena, copy, i);
    Replay replay = replay_search(item->arena, source, target, item->seed, SELF_RUNS, &(ReplayOptions){0});
    if (replay.outcome == REPLAY_DIFFERENT)
      return case_end(item, STATUS_DISAGREED, replay.counterexample->summary);
    FunctionResult result = prover_decide(item->prover, item->arena, source, target, &options);
    SelfcheckStatus status = case_expect_proof(item, &result);
    if (status != STATUS_AGREED) return status;
    if (result.vacuous && result.verdict == VERDICT_CORRECT && replay.outcome == REPLAY_SAME)
      return case_end(item, STATUS_UNDECIDED,
                      "the encoder finds no defined execution, and the interpreter finds one");
  }
  return STATUS_AGREED;
}

SelfcheckStatus check_reflexive(SelfcheckCase *item) {
  LoadedModule loaded;
  if (!case_load(item, item->before = case_generate(item, false), &loaded)) return STATUS_DISAGREED;
  LoadedModule copy = {.input.path = "copy.ll", .module = LLVMCloneModule(loaded.module)};
  Random random = {item->seed};
  for (LLVMValueRef function = LLVMGetFirstFunction(copy.module); function;
       function = LLVMGetNextFunction(function))
    disguise(item->arena, &random, function);
  SelfcheckStatus status = prove_copies(item, ir_read(item->arena, &loaded), ir_read(item->arena, &copy));
  if (status != STATUS_AGREED) item->after = ir_print(item->arena, "copy.ll", copy.module).data;
  LLVMDisposeModule(copy.module);
  ir_unload(&loaded);
  return status;
}

SelfcheckStatus check_edited(SelfcheckCase *item) {
  item->before = case_generate(item, false);
  item->after = perturb_module(item->arena, item->before, item->seed);
  if (!item->after) return case_end(item, STATUS_SKIPPED, "there is nothing to edit");
  LoadedModule before = {0}, after = {0};
  SelfcheckStatus status = STATUS_DISAGREED;
  if (case_load(item, item->before, &before))
    status = case_load(item, item->after, &after) ? case_replay_and_validate(item, &before, &after)
                                                  : STATUS_SKIPPED;
  ir_unload(&before);
  ir_unload(&after);
  return status;
}
