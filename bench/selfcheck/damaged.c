// Pairs of a module and a damaged copy. Both may have promises that the generator did not make, and the copy
// may have been through LLVM's passes, so that the damage hides in a real change.
#include "bench/damage/damage.h"
#include "bench/selfcheck/checks.h"
#include "bench/selfcheck/flows.h"
#include "ir/load/inspect.h"
#include "ir/load/reader/read.h"
#include "support/clock.h"
#include "validator/module/validate.h"
#include "validator/strategy/piecewise.h"

enum { SEEDS_FOR_A_VALIDATION = 32 };

typedef struct Recipe {
  Damage first, last;        // the kinds to draw from
  const char *const *passes; // null-terminated
  bool only_piecewise;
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

// Leaves out the unrolling that would follow a failure, which takes most of the time of a refutation.
static SelfcheckStatus replay_and_prove_piecewise(SelfcheckCase *item, const IrModule *before,
                                                  const IrModule *after) {
  const char *difference = case_find_difference(item, before, after);
  if (!difference) return case_end(item, STATUS_SKIPPED, "the interpreter finds no difference");
  const IrFunction *source = ir_find_global(before, "f0")->function,
                   *target = ir_find_global(after, "f0")->function;
  if (source->unsupported || target->unsupported)
    return case_end(item, STATUS_UNDECIDED, source->unsupported ? source->unsupported : target->unsupported);
  ProofOptions limits = {DEFAULT_UNROLL, DEFAULT_UNROLL, .deadline = clock_now() + item->timeout};
  Proof proof =
      prove_piecewise(item->arena, source, target, &(PiecewiseOptions){item->solver, &limits, &(Strings){0}});
  if (proof.status == PROOF_FOUND)
    return case_end(item, STATUS_DISAGREED,
                    arena_printf(item->arena, "it is proved piecewise, but %s", difference));
  return clock_now() < limits.deadline ? STATUS_AGREED : case_end(item, STATUS_UNDECIDED, "out of time");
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
  if (recipe->only_piecewise)
    return replay_and_prove_piecewise(item, ir_read(item->arena, before), ir_read(item->arena, after));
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
  return check_damage(item, case_generate(item, false),
                      (Recipe){first, DAMAGE_COUNT - 1, .passes = MODULE_PASSES});
}

static SelfcheckStatus check_flow(SelfcheckCase *item, FlowShape shape, Recipe recipe) {
  recipe.only_piecewise = item->seed % SEEDS_FOR_A_VALIDATION != 0;
  return check_damage(item, generate_flow(item->arena, &item->random, shape), recipe);
}

SelfcheckStatus check_loops(SelfcheckCase *item) {
  return check_flow(item, FLOW_LOOPS,
                    random_percent(&item->random, 50)
                        ? (Recipe){DAMAGE_HOISTED, DAMAGE_LATE_ROUND, .passes = LOOP_PASSES}
                        : (Recipe){DAMAGE_DROPPED_STORE, DAMAGE_COUNT - 1, .passes = LOOP_PASSES});
}

SelfcheckStatus check_regions(SelfcheckCase *item) {
  return check_flow(item, FLOW_REGIONS,
                    (Recipe){DAMAGE_REMOVED_LAUNDER, DAMAGE_CALL_ATTRIBUTE, .passes = SCALAR_PASSES});
}

SelfcheckStatus check_real(SelfcheckCase *item) {
  const char *text = samples_draw(item->samples, item->seed);
  if (!text) return case_end(item, STATUS_SKIPPED, "the function cannot be cut out of its module");
  return check_damage(item, text, (Recipe){0, DAMAGE_COUNT - 1, .passes = SCALAR_PASSES});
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
