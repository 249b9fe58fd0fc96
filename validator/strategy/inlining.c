#include "validator/strategy/inlining.h"

#include "encoder/encoder.h"
#include "ir/match/matching.h"

typedef struct CallCount {
  const IrFunction *callee;
  uint32_t count;
} CallCount;

typedef VEC(CallCount *) CallCounts;

bool same_signature(const IrFunction *x, const IrFunction *y) {
  if (x->return_type->hash != y->return_type->hash || x->param_count != y->param_count ||
      x->variadic != y->variadic)
    return false;
  for (uint32_t i = 0; i < x->param_count; i++)
    if (x->params[i].type->hash != y->params[i].type->hash) return false;
  return true;
}

static const Matching *matching_of(const InliningPlan *plan) {
  return ir_matching(plan->functions[0]->module, plan->functions[1]->module);
}

// The plan knows a function by one name, whatever each side calls it.
static const char *name_of(const InliningPlan *plan, const IrFunction *function) {
  return match_name(match_of(matching_of(plan), function->global));
}

static const IrFunction *function_in(const InliningPlan *plan, size_t side, const char *name) {
  const GlobalMatch *match = match_named(matching_of(plan), name);
  const IrGlobal *global = !match ? NULL : side ? match->target : match->source;
  return global ? global->function : NULL;
}

static uint32_t calls_of(const InliningPlan *plan, size_t side, const char *name) {
  const CallCount *calls = name_map_get(&plan->calls[side], name);
  return calls ? calls->count : 0;
}

bool inlining_includes(const void *context, const IrFunction *callee) {
  const InliningPlan *plan = context;
  const char *name = name_of(plan, callee);
  const IrFunction *source = function_in(plan, 0, name), *target = function_in(plan, 1, name);
  if (!source || !target || !same_signature(source, target)) return true;
  // A call of a body on one side can never match a call of a declaration on the other.
  if (!ir_has_visible_body(source) || !ir_has_visible_body(target))
    return plan->inlines_one_sided && !calls_of(plan, 1, name);
  return name_map_get(&plan->chosen, name) || (plan->inlines_one_sided && !calls_of(plan, 1, name));
}

static void count_calls(InliningPlan *plan, size_t side, const IrFunction *function, CallCounts *all) {
  for (uint32_t b = 0; function->blocks && b < function->block_count; b++) {
    for (uint32_t i = 0; i < function->blocks[b].inst_count; i++) {
      const IrFunction *callee = ir_direct_callee(&function->blocks[b].insts[i]);
      if (!callee) continue;
      CallCount *calls = name_map_get(&plan->calls[side], name_of(plan, callee));
      if (!calls) {
        name_map_put(plan->arena, &plan->calls[side], name_of(plan, callee),
                     calls = NEW(plan->arena, CallCount));
        calls->callee = callee;
        PUSH(plan->arena, all, calls);
      }
      if (!calls->count++ && ir_has_visible_body(callee) && inlining_includes(plan, callee))
        count_calls(plan, side, callee, all);
    }
  }
}

// Returns the calls of both sides. The target's come first, since they decide what the source inlines.
static CallCounts recount(InliningPlan *plan) {
  CallCounts all = {0};
  for (size_t side = 2; side-- > 0;) {
    plan->calls[side] = (NameMap){0};
    count_calls(plan, side, plan->functions[side], &all);
  }
  return all;
}

void inlining_init(InliningPlan *plan, Arena *arena, const IrFunction *source, const IrFunction *target) {
  *plan = (InliningPlan){.arena = arena, .functions = {source, target}};
  recount(plan);
}

static bool choose(InliningPlan *plan, const char *name) {
  const IrFunction *source = function_in(plan, 0, name), *target = function_in(plan, 1, name);
  if (!source || !target || !encoder_can_inline(source) || !encoder_can_inline(target) ||
      inlining_includes(plan, source))
    return false;
  name_map_put(plan->arena, &plan->chosen, name_of(plan, source), source);
  return true;
}

bool inline_functions(InliningPlan *plan, const Strings *names) {
  bool any = false;
  for (size_t i = 0; i < names->count; i++) any |= choose(plan, names->items[i]);
  if (any) recount(plan);
  return any;
}

static Strings compared_functions(const InliningPlan *plan, const IrFunction *function) {
  Strings names = {0};
  for (uint32_t b = 0; function->blocks && b < function->block_count; b++) {
    for (const IrInst *inst = function->blocks[b].insts; inst <= ir_terminator(&function->blocks[b]);
         inst++) {
      const IrGlobal *global = inst->op == IR_ICMP ? inst->operands[1]->global : NULL;
      if (global && global->function && !strings_have(&names, name_of(plan, global->function)))
        PUSH(plan->arena, &names, name_of(plan, global->function));
    }
  }
  return names;
}

Strings inline_guessed_callees(InliningPlan *plan) {
  Strings ours = compared_functions(plan, plan->functions[1]), guessed = {0};
  if (!ours.count) return guessed;
  Strings theirs = compared_functions(plan, plan->functions[0]);
  for (size_t i = 0; i < ours.count; i++)
    if (!strings_have(&theirs, ours.items[i]) && !calls_of(plan, 1, ours.items[i]))
      PUSH(plan->arena, &guessed, ours.items[i]);
  inline_functions(plan, &guessed);
  return guessed;
}

bool has_one_sided_calls(InliningPlan *plan) {
  if (plan->inlines_one_sided) return false;
  CallCounts all = recount(plan);
  for (size_t i = 0; i < all.count; i++) {
    const IrFunction *callee = all.items[i]->callee;
    if (ir_has_visible_body(callee) && !inlining_includes(plan, callee) &&
        !calls_of(plan, 1, name_of(plan, callee)))
      return true;
  }
  return false;
}

bool inline_one_sided_calls(InliningPlan *plan) {
  if (!has_one_sided_calls(plan)) return false;
  plan->inlines_one_sided = true;
  recount(plan);
  return true;
}

bool inline_uneven_calls(InliningPlan *plan) {
  CallCounts all = recount(plan);
  Strings names = {0};
  for (size_t i = 0; i < all.count; i++) {
    const char *name = name_of(plan, all.items[i]->callee);
    if (calls_of(plan, 0, name) != calls_of(plan, 1, name)) PUSH(plan->arena, &names, name);
  }
  return inline_functions(plan, &names);
}

bool is_opaque_to_optimizer(const InliningPlan *plan, const char *name) {
  const IrFunction *source = function_in(plan, 0, name);
  return source && source->global->linkage == IR_EQUIVALENT &&
         calls_of(plan, 0, name) == calls_of(plan, 1, name);
}
