#include "encoder/refine/target.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/history.h"
#include "encoder/refine/call_attributes.h"
#include "encoder/refine/call_sites.h"
#include "encoder/refine/event_matching.h"
#include "encoder/refine/function_attributes.h"
#include "encoder/refine/globals.h"
#include "encoder/refine/objects.h"
#include "encoder/refine/picks.h"
#include "encoder/refine/pin_checks.h"
#include "encoder/refine/pure_matching.h"
#include "encoder/refine/refinement.h"
#include "encoder/refine/rewritten_variables.h"
#include "encoder/refine/source.h"
#include "encoder/refine/sweeping.h"
#include "encoder/semantics/attributes.h"
#include "encoder/state/constraints.h"

static void oblige(Executor *ex, Constraint condition, const char *claim) {
  add_obligation(ex->enc, (Obligation){.goal = condition, .claim = claim, .inst = ex->inst});
}

static void oblige_dereferenceable(Executor *ex, Pointer at, Term size, Term when, bool lasting) {
  (void)lasting;
  Term alive = memory_alive(ex->enc, ex->state.memory, at.block);
  require(ex, term_implies(ex->t, when, is_loadable(ex->enc, at, size, alive)),
          "what the target calls dereferenceable is so");
}

static Term undeclared_paths(Executor *ex, uint64_t promise, Term paths) {
  return term_and_not(ex->t, paths, declared_by_source(ex->enc, promise));
}

static const Value *shared_argument(Executor *ex, uint32_t index) {
  return source_of(ex->enc)->arguments[index];
}

static const IrGlobal *target_global(const Block *block) {
  return block->globals[SIDE_TARGET];
}

static bool inlines_in_target(Executor *ex, const IrFunction *callee) {
  return ex->enc->options->inlines(ex->enc->options->context, callee);
}

// The target's new atoms belong near those that the source made at the same point.
static void follow_source_level(Executor *ex) {
  terms_set_level(ex->t, latest_event(ex->enc, ex->state.last));
}

// The target need not follow a loop further than the source did.
static void drop_undefined_paths(Executor *ex, Arrivals *arrivals) {
  size_t kept = 0;
  for (size_t i = 0; i < arrivals->count; i++) {
    PathState *state = &arrivals->items[i].state;
    state->guard = term_and_not(ex->t, state->guard, cut_in_source(ex->enc, state));
    if (!is_false(state->guard)) arrivals->items[kept++] = arrivals->items[i];
  }
  arrivals->count = kept;
}

const EffectHandler *target_effects(void) {
  static const EffectHandler HANDLER = {
      .name = "target",
      .covers_all_choices = true,
      .require = oblige,
      .dereferenceable = oblige_dereferenceable,
      .pin = justify_pin,
      .declare = undeclared_paths,
      .argument = shared_argument,
      .global = global_block,
      .access_field = access_field,
      .global_behind = target_global,
      .allocate = allocate_in_target,
      .regroup = regroup_in_target,
      .frozen_bits = arbitrary_frozen_bits,
      .compiler_query = arbitrary_answer,
      .value = sweep_value,
      .write = sweep_write,
      .inlines = inlines_in_target,
      .inferred_attributes = add_inferred_attributes,
      .inlined_call = check_inlined_call,
      .library_call = check_library_call,
      .pure_call = match_pure_call,
      .event = match_event,
      .enter_function = monitor_attributes,
      .enter_block = follow_source_level,
      .next_round = drop_undefined_paths,
  };
  return &HANDLER;
}
