#include "encoder/refine/pure_matching.h"

#include "encoder/calls/library.h"
#include "encoder/calls/pure_calls.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/refine/call_attributes.h"
#include "encoder/refine/call_sites.h"
#include "encoder/refine/compare.h"
#include "encoder/refine/objects.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/constraints.h"

typedef struct PairedCalls {
  TermMap paths; // for each pure call of the source, those on which the target has used it
} PairedCalls;

static bool has_same_callee(const PureCall *x, const PureCall *y) {
  const Event *left = &x->inputs.view, *right = &y->inputs.view;
  return x->call.address == y->call.address && left->inst->type->hash == right->inst->type->hash &&
         left->inst->operand_count == right->inst->operand_count &&
         !((left->inst->flags ^ right->inst->flags) & IR_FORWARDS_VARARGS);
}

static Term stands_for(Executor *ex, const PureCall *original, const PureCall *ours, TermEquality equal) {
  return has_same_callee(original, ours) ? has_same_inputs(ex, &original->inputs, &ours->inputs, equal)
                                         : term_bool(ex->t, false);
}

static void add_match(Executor *ex, MatchedSites *sites, const PureCall *original, Term when) {
  if (!is_false(when))
    PUSH(ex->arena, sites, (MatchedSite){original->call.summary, original->inputs.view.out_of_reach, when});
}

// Adds the source's calls whose inputs only the solver can find equal. Returns where there is one.
static Term made_by_source(Executor *ex, const PureCall *ours, MatchedSites *sites) {
  Term made = term_bool(ex->t, false);
  for (size_t i = 0; i < source_of(ex->enc)->pure_calls.count && !is_true(made); i++) {
    const PureCall *original = source_of(ex->enc)->pure_calls.items[i];
    Term same = stands_for(ex, original, ours, term_eq);
    add_match(ex, sites, original, same);
    made = term_or(ex->t, made, same);
  }
  return made;
}

// Matches the locals that only pure calls get to see.
static void learn_from_arguments(Executor *ex, const PureCall *ours, Term paths) {
  Terms *t = ex->t;
  const CallTarget *call = &ours->call;
  objects_set_doubt(ex->enc, true);
  for (size_t i = 0; i < source_of(ex->enc)->pure_calls.count && !is_false(paths); i++) {
    const PureCall *original = source_of(ex->enc)->pure_calls.items[i];
    if (!has_same_callee(original, ours)) continue;
    Term both = term_and(t, term_and(t, paths, original->inputs.view.state.guard),
                         term_eq(t, ex->state.last, original->inputs.view.state.last));
    for (uint32_t j = 0; j < ex->inst->operand_count && !is_false(both); j++)
      if (ex->inst->operands[j]->type->scalar_count == 1 &&
          ex->inst->operands[j]->type->hash == original->inputs.view.inst->operands[j]->type->hash &&
          !(call->function && call->function->library && !bits_of(*call->arguments[j])->marked))
        learn_matches(ex->enc, *original->call.arguments[j], *call->arguments[j], both);
  }
  objects_set_doubt(ex->enc, false);
}

// A function may be undefined for inputs that the source does not give it, unless it is speculatable or we
// know it from the library.
static bool may_speculate(Executor *ex, const PureCall *ours) {
  return is_checked_library_call(ex, &ours->call) || (ours->call.summary->flags & IR_SPECULATABLE);
}

static void check_speculation(Executor *ex, const PureCall *ours, Term paths, Term made) {
  const IrFunction *callee = ours->call.function;
  Obligation obligation = {.goal = {paths, made, ex->state.clock},
                           .claim = "the source gives the pure function the target's inputs",
                           .inst = ex->inst};
  if (callee && ir_has_visible_body(callee)) PUSH(ex->arena, &obligation.suspects, callee->global->name);
  add_obligation(ex->enc, obligation);
}

static void share_result(Executor *ex, const PureCall *original, PureCall *ours, Term paths) {
  Value *result = new_values(ex, ex->inst->type);
  for (uint32_t i = 0; i < ex->inst->type->scalar_count; i++)
    result[i] =
        value_ite(ex->t, term_restrict(ex->t, paths, ex->state.guard), original->result[i], ours->result[i]);
  ours->result = result;
}

// Returns the paths on which no call of the source has the very same inputs. With `finds_all`, the sites do
// not end with the first such call.
static Term pair_by_inputs(Executor *ex, PureCall *ours, MatchedSites *sites, bool finds_all) {
  Term paths = ex->state.guard;
  for (size_t i = 0; i < source_of(ex->enc)->pure_calls.count && (finds_all || !is_false(paths)); i++) {
    const PureCall *original = source_of(ex->enc)->pure_calls.items[i];
    Term same = stands_for(ex, original, ours, same_leaves), both = term_and(ex->t, paths, same);
    add_match(ex, sites, original, same);
    if (is_false(both)) continue;
    share_result(ex, original, ours, both);
    paths = term_and_not(ex->t, paths, both);
  }
  return paths;
}

static Term have_same_arguments(Executor *ex, const PureCall *original, const PureCall *ours) {
  Terms *t = ex->t;
  Term same = term_bool(t, true);
  for (uint32_t i = 0; i < ex->inst->operand_count && !is_false(same); i++) {
    const IrType *type = ex->inst->operands[i]->type;
    if (type->scalar_count != 1 || type->hash != original->inputs.view.inst->operands[i]->type->hash ||
        ((ours->call.summary->params[i].flags | original->call.summary->params[i].flags) & IR_BYVAL))
      return term_bool(t, false);
    same = term_and(t, same,
                    same_leaves(t, bits_of(*original->call.arguments[i]), bits_of(*ours->call.arguments[i])));
  }
  return same;
}

// Versions differ once LLVM has dropped or moved a store. So a call with the same arguments at the same point
// is compared by the memory's contents, and then shares the source's result. Returns the paths without one.
static Term pair_by_contents(Executor *ex, PureCall *ours, Term paths, MatchedSites *sites) {
  Terms *t = ex->t;
  for (size_t i = 0; i < source_of(ex->enc)->pure_calls.count && !is_false(paths); i++) {
    const PureCall *original = source_of(ex->enc)->pure_calls.items[i];
    if (!has_same_callee(original, ours)) continue;
    PairedCalls *paired = ON_DEMAND(ex->arena, ex->enc->refinement->paired_calls);
    Term taken = MAP_GET(&paired->paths, i);
    Term both = term_and(t, term_and(t, paths, original->inputs.view.state.guard),
                         term_eq(t, ex->state.last, original->inputs.view.state.last));
    if (taken) both = term_and_not(t, both, taken);
    if (is_false(both) || is_false(both = term_and(t, both, have_same_arguments(ex, original, ours))))
      continue;
    MAP_PUT(ex->arena, &paired->paths, i, (taken ? term_or(t, taken, both) : both));
    compare_events(ex, &original->inputs.view, &ours->inputs.view, both);
    add_match(ex, sites, original, both);
    share_result(ex, original, ours, both);
    paths = term_and_not(t, paths, both);
  }
  return paths;
}

// Where the source has a loop for the target's strlen, the strings that are within its bound can be measured.
// Returns the paths that are left.
static Term measure_short_strings(Executor *ex, PureCall *ours, Term paths) {
  Terms *t = ex->t;
  if (is_false(paths) || is_false(source_of(ex->enc)->cut)) return paths;
  for (size_t i = 0; i < source_of(ex->enc)->pure_calls.count; i++)
    if (has_same_callee(source_of(ex->enc)->pure_calls.items[i], ours)) return paths;
  Term length = NULL, is_short = is_short_string(ex, &ours->call, ex->unrolling.rounds, &length);
  if (is_false(is_short)) return paths;
  Term here = term_restrict(t, term_and(t, paths, is_short), ex->state.guard);
  ours->result =
      one_value(ex, value_ite(t, here, integer_value(t, length, term_bool(t, false)), *ours->result));
  return term_and_not(t, paths, is_short);
}

void match_pure_call(Executor *ex, PureCall *ours) {
  const IrFunction *callee = ours->call.function;
  SitePromises promises =
      site_promises(ex, ours->call.summary, trusted_summary(ex, callee), &ours->inputs.view);
  MatchedSites sites = {0};
  bool needs_site = has_site_promises(&promises);
  Term paths = pair_by_contents(ex, ours, pair_by_inputs(ex, ours, &sites, needs_site), &sites);
  paths = measure_short_strings(ex, ours, paths);
  if (!is_false(paths)) learn_from_arguments(ex, ours, paths);
  if (!is_false(paths) && (needs_site || !may_speculate(ex, ours))) {
    Term made = made_by_source(ex, ours, &sites);
    if (!may_speculate(ex, ours)) check_speculation(ex, ours, paths, made);
  }
  check_site_promises(ex, &promises, &sites, ex->state.guard, callee);
}

bool is_read_by_pure_call(Encoding *enc, const Block *local) {
  for (size_t i = 0; i < source_of(enc)->pure_calls.count; i++) {
    const PureCall *pure = source_of(enc)->pure_calls.items[i];
    if ((pure->call.summary->forbidden & IR_READS) == IR_READS ||
        (pure->call.function && pure->call.function->library))
      continue;
    for (size_t j = 0; j < pure->inputs.blocks.count; j++)
      if (pure->inputs.blocks.items[j] == local->self) return true;
  }
  return false;
}
