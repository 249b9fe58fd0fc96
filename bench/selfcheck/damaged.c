// Pairs of a module and a damaged copy. Both may have promises that the generator did not make, and the copy
// may have been through LLVM's passes, so that the damage hides in a real change.
#include "bench/damage/damage.h"
#include "bench/selfcheck/checks.h"
#include "bench/selfcheck/flows.h"
#include "ir/load/inspect.h"

typedef struct Recipe {
  Damage first, last;        // the kinds to draw from
  const char *const *passes; // null-terminated
} Recipe;

static const char *const LOOP_PASSES[] = {"loop-mssa(licm)",
                                          "loop(loop-rotate)",
                                          "loop-mssa(loop-rotate,licm)",
                                          "loop(indvars,loop-deletion)",
                                          "loop-mssa(simple-loop-unswitch<nontrivial>)",
                                          "lcssa",
                                          "gvn",
                                          "sroa",
                                          "dse",
                                          NULL};
static const char *const SCALAR_PASSES[] = {
    "gvn",       "sroa", "dse", "early-cse<memssa>", "simplifycfg", "instcombine<no-verify-fixpoint>",
    "memcpyopt", "sink", NULL};
static const char *const MODULE_PASSES[] = {"function-attrs", "inline", "gvn", "dse", NULL};

// A declaration is drawn less often, and only if something uses it.
static LLVMValueRef draw_function(LLVMModuleRef module, Random *random) {
  LLVMValueRef drawn = NULL;
  uint32_t total = 0;
  for (LLVMValueRef next = LLVMGetFirstFunction(module); next; next = LLVMGetNextFunction(next)) {
    uint32_t weight = !LLVMIsDeclaration(next) ? 8 : LLVMGetFirstUse(next) && !LLVMGetIntrinsicID(next);
    if (weight && random_below(random, total += weight) < weight) drawn = next;
  }
  return drawn;
}

// Returns how many of the `count` edits found a place.
static uint32_t damage_module(SelfcheckCase *item, LLVMModuleRef module, Damage first, Damage last,
                              uint32_t count) {
  enum { ATTEMPTS = 30 };
  uint32_t done = 0;
  for (uint32_t attempt = 0; attempt < ATTEMPTS && done < count; attempt++) {
    Damage damage = first + random_below(&item->random, last - first + 1);
    LLVMValueRef function = draw_function(module, &item->random);
    done += function && damage_function(item->arena, function, damage, &item->random, NULL);
  }
  return done;
}

static uint32_t add_promises(SelfcheckCase *item, LLVMModuleRef module, uint32_t count) {
  return damage_module(item, module, DAMAGE_FIRST_PROMISE, DAMAGE_COUNT - 1, count);
}

static void optimize(SelfcheckCase *item, LLVMModuleRef module, const char *const *passes) {
  uint32_t count = 0;
  while (passes[count]) count++;
  case_run_passes(module, passes[random_below(&item->random, count)]);
}

static SelfcheckStatus damage_copy(SelfcheckCase *item, const LoadedModule *before, const LoadedModule *after,
                                   const Recipe *recipe) {
  uint32_t order = random_below(&item->random, 5);
  if (order == 0) optimize(item, after->module, recipe->passes);
  uint32_t edits = random_percent(&item->random, 70) ? 1 : 2 + random_below(&item->random, 2);
  if (!damage_module(item, after->module, recipe->first, recipe->last, edits))
    return case_end(item, STATUS_SKIPPED, "there is nothing to edit");
  const char *complaint = ir_verify(item->arena, after->module, NULL);
  if (complaint) return case_end(item, STATUS_DISAGREED, complaint);
  if (order == 1) optimize(item, after->module, recipe->passes);
  return case_replay_and_validate(item, before, after);
}

static SelfcheckStatus check_damage(SelfcheckCase *item, const char *text, Recipe recipe) {
  LoadedModule loaded;
  if (!case_load(item, item->before = text, &loaded)) return STATUS_DISAGREED;
  if (random_percent(&item->random, 40))
    add_promises(item, loaded.module, 1 + random_below(&item->random, 3));
  LoadedModule before = {.input.path = "before.ll", .module = loaded.module};
  LoadedModule after = {.input.path = "after.ll", .module = LLVMCloneModule(loaded.module)};
  SelfcheckStatus status = damage_copy(item, &before, &after, &recipe);
  case_keep_modules(item, status, before.module, after.module);
  LLVMDisposeModule(after.module);
  ir_unload(&loaded);
  return status;
}

SelfcheckStatus check_promised(SelfcheckCase *item) {
  // Half of the cases change instructions instead, which the promises of both sides must not excuse.
  Damage first = random_percent(&item->random, 50) ? DAMAGE_FIRST_PROMISE : DAMAGE_DROPPED_STORE;
  return check_damage(item, case_generate(item, false), (Recipe){first, DAMAGE_COUNT - 1, MODULE_PASSES});
}

SelfcheckStatus check_loops(SelfcheckCase *item) {
  const char *text = generate_flow(item->arena, &item->random, FLOW_LOOPS);
  return check_damage(item, text,
                      random_percent(&item->random, 50)
                          ? (Recipe){DAMAGE_HOISTED, DAMAGE_LATE_ROUND, LOOP_PASSES}
                          : (Recipe){DAMAGE_DROPPED_STORE, DAMAGE_COUNT - 1, LOOP_PASSES});
}

SelfcheckStatus check_regions(SelfcheckCase *item) {
  const char *text = generate_flow(item->arena, &item->random, FLOW_REGIONS);
  return check_damage(item, text, (Recipe){DAMAGE_REMOVED_LAUNDER, DAMAGE_CALL_ATTRIBUTE, SCALAR_PASSES});
}

SelfcheckStatus check_real(SelfcheckCase *item) {
  const char *text = samples_draw(item->samples, item->seed);
  if (!text) return case_end(item, STATUS_SKIPPED, "the function cannot be cut out of its module");
  return check_damage(item, text, (Recipe){0, DAMAGE_COUNT - 1, SCALAR_PASSES});
}

static SelfcheckStatus expect_refinement(SelfcheckCase *item, const LoadedModule *before,
                                         const LoadedModule *after) {
  Validation validation;
  if (!case_validate(item, before, after, &validation)) return STATUS_DISAGREED;
  for (size_t i = 0; i < validation.functions.count; i++)
    if (validation.functions.items[i].verdict == VERDICT_INCORRECT)
      return case_expect_proof(item, &validation.functions.items[i]);
  const FunctionResult *worst = validation_worst(&validation);
  return worst ? case_expect_proof(item, worst) : case_end(item, STATUS_SKIPPED, "there is no function");
}

SelfcheckStatus check_weakened(SelfcheckCase *item) {
  LoadedModule loaded;
  item->before =
      item->seed % 4 ? case_generate(item, false) : generate_flow(item->arena, &item->random, FLOW_LOOPS);
  if (!case_load(item, item->before, &loaded)) return STATUS_DISAGREED;
  LoadedModule before = {.input.path = "before.ll", .module = LLVMCloneModule(loaded.module)};
  SelfcheckStatus status = add_promises(item, before.module, 1 + random_below(&item->random, 4))
                               ? expect_refinement(item, &before, &loaded)
                               : case_end(item, STATUS_SKIPPED, "there is nothing to edit");
  case_keep_modules(item, status, before.module, loaded.module);
  LLVMDisposeModule(before.module);
  ir_unload(&loaded);
  return status;
}
