#include "encoder/refine/pure_matching.h"

#include "encoder/calls/library.h"
#include "encoder/calls/pure_calls.h"
#include "encoder/calls/summary.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/refine/call_attributes.h"
#include "encoder/refine/compare.h"
#include "encoder/refine/objects.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/constraints.h"

typedef struct PairedCalls {
  TermMap paths; // for each pure call of the source, those on which the target has used it
} PairedCalls;

static bool has_same_callee(const PureCall *x, const PureCall *y) {
  return x->call.address == y->call.address && x->inst->type->hash == y->inst->type->hash &&
         x->inst->operand_count == y->inst->operand_count;
}

// Where `original` is the same call, with inputs that are `equal`, and comes in time to stand for ours.
static Term stands_for(Executor *ex, const PureCall *original, const PureCall *ours,
                       Term (*equal)(Terms *, Term, Term)) {
  Terms *t = ex->t;
  const TermList *inputs = &ours->inputs.terms;
  if (!has_same_callee(original, ours) || original->inputs.terms.count != inputs->count)
    return term_bool(t, false);
  Term same = term_and(t, original->state.guard, term_ule(t, original->state.clock, ex->state.clock));
  same = term_restrict(t, same, ex->state.guard);
  for (size_t j = 0; j < inputs->count && !is_false(same); j++) {
    Term theirs = original->inputs.terms.items[j];
    same = theirs->width == inputs->items[j]->width ? term_and(t, same, equal(t, theirs, inputs->items[j]))
                                                    : term_bool(t, false);
  }
  return term_restrict(t, same, ex->state.guard);
}

static Term made_by_source(Executor *ex, const PureCall *ours) {
  Term made = term_bool(ex->t, false);
  for (size_t i = 0; i < source_of(ex->enc)->pure_calls.count && !is_true(made); i++)
    made = term_or(ex->t, made, stands_for(ex, source_of(ex->enc)->pure_calls.items[i], ours, term_eq));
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
    Term both = term_and(t, term_and(t, paths, original->state.guard),
                         term_eq(t, ex->state.last, original->state.last));
    for (uint32_t j = 0; j < ex->inst->operand_count && !is_false(both); j++)
      if (ex->inst->operands[j]->type->scalar_count == 1 &&
          ex->inst->operands[j]->type->hash == original->inst->operands[j]->type->hash &&
          !(call->function && call->function->library && !bits_of(*call->arguments[j])->marked))
        learn_matches(ex->enc, *original->call.arguments[j], *call->arguments[j], both);
  }
  objects_set_doubt(ex->enc, false);
}

// LangRef: a tail call does not access the caller's allocas.
static Term reads_own_stack(Executor *ex, const CallTarget *call) {
  Term reads = term_bool(ex->t, false);
  for (uint32_t i = 0; i < ex->inst->operand_count; i++) {
    if (ex->inst->operands[i]->type->kind != IR_PTR ||
        (call->summary->params[i].flags & (IR_NO_READ | IR_BYVAL)))
      continue;
    Term block = pointer_of(ex->t, *call->arguments[i]).block;
    for (size_t j = 0; j < ex->frame->stack.count; j++)
      reads = term_or(ex->t, reads, term_takes_leaf(ex->t, block, ex->frame->stack.items[j]->self));
  }
  return reads;
}

// Purity must not be the target's idea.
static void check_promises(Executor *ex, const PureCall *ours) {
  IrAttributes extra =
      summary_beyond(ex->arena, ours->call.summary, trusted_summary(ex, ours->call.function));
  bool has_new_tail = ex->inst->flags & IR_TAIL;
  for (size_t i = 0; i < source_of(ex->enc)->pure_calls.count; i++) {
    const PureCall *original = source_of(ex->enc)->pure_calls.items[i];
    if (!has_same_callee(original, ours)) continue;
    extra = summary_beyond(ex->arena, &extra, original->call.summary);
    has_new_tail &= !(original->inst->flags & IR_TAIL);
  }
  if (has_new_tail)
    require(ex, term_not(ex->t, reads_own_stack(ex, &ours->call)),
            "the callee keeps the target's promise 'tail'");
  require_no_attribute(ex, &extra);
}

// A function may be undefined for inputs that the source does not give it, unless it is speculatable or we
// know it from the library.
static void check_speculation(Executor *ex, const PureCall *ours, Term paths) {
  const IrFunction *callee = ours->call.function;
  if (is_checked_library_call(ex, &ours->call) || (ours->call.summary->flags & IR_SPECULATABLE)) return;
  Obligation obligation = {.goal = {paths, made_by_source(ex, ours), ex->state.clock},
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

// Returns the paths on which no call of the source has the very same inputs.
static Term pair_by_inputs(Executor *ex, PureCall *ours) {
  Term paths = ex->state.guard;
  for (size_t i = 0; i < source_of(ex->enc)->pure_calls.count && !is_false(paths); i++) {
    const PureCall *original = source_of(ex->enc)->pure_calls.items[i];
    Term both = term_and(ex->t, paths, stands_for(ex, original, ours, same_leaves));
    if (is_false(both)) continue;
    share_result(ex, original, ours, both);
    paths = term_and_not(ex->t, paths, both);
  }
  return paths;
}

static Term have_same_arguments(Executor *ex, const PureCall *original, const PureCall *ours) {
  Terms *t = ex->t;
  Term same = term_bool(t, true);
  for (uint32_t i = 0; i < ours->inst->operand_count && !is_false(same); i++) {
    const IrType *type = ours->inst->operands[i]->type;
    if (type->scalar_count != 1 || type->hash != original->inst->operands[i]->type->hash ||
        ((ours->call.summary->params[i].flags | original->call.summary->params[i].flags) & IR_BYVAL))
      return term_bool(t, false);
    same = term_and(t, same,
                    same_leaves(t, bits_of(*original->call.arguments[i]), bits_of(*ours->call.arguments[i])));
  }
  return same;
}

// The call as an event that shows the callee all that it may read.
static Event as_event(Executor *ex, const PureCall *pure) {
  Terms *t = ex->t;
  const CallTarget *call = &pure->call;
  Event event = {.kind = EVENT_CALL,
                 .index = pure->next_event,
                 .inst = pure->inst,
                 .state = pure->state,
                 .function = call->function,
                 .summary = call->summary,
                 .sees_anywhere = (uint8_t)~call->summary->forbidden &
                                  (IR_READS_OTHER | IR_READS_ERRNO | IR_READS_HIDDEN)};
  for (uint32_t i = 0; i < pure->inst->operand_count; i++) {
    Value argument = *call->arguments[i];
    if (call->function && call->function->library) // which knows nothing of groups
      argument.plane[PLANE_GROUP] = term_number(t, argument.plane[PLANE_GROUP]->width, FIRST_GROUP);
    add_operands(ex, &event, pure->inst->operands[i]->type, &argument, &call->summary->params[i]);
  }
  for (size_t i = 0; i < pure->inputs.blocks.count && (call->summary->forbidden & IR_READS) != IR_READS;
       i++) {
    Block *local = local_block(ex->enc, pure->inputs.blocks.items[i]);
    PUSH(ex->arena, &event.footprint,
         (ArgumentAccess){pure->inputs.blocks.items[i], term_bool(t, true), false});
    if (local) PUSH(ex->arena, &event.exposures, (Exposure){local, pure->state.guard});
  }
  return event;
}

// Versions differ once LLVM has dropped or moved a store. So a call with the same arguments at the same point
// is compared by the memory's contents, and then shares the source's result. Returns the paths without one.
static Term pair_by_contents(Executor *ex, PureCall *ours, Term paths) {
  Terms *t = ex->t;
  for (size_t i = 0; i < source_of(ex->enc)->pure_calls.count && !is_false(paths); i++) {
    const PureCall *original = source_of(ex->enc)->pure_calls.items[i];
    if (!has_same_callee(original, ours) || !original->inputs.terms.count) continue;
    PairedCalls *paired = ON_DEMAND(ex->arena, ex->enc->refinement->paired_calls);
    Term taken = MAP_GET(&paired->paths, i);
    Term both = term_and(t, term_and(t, paths, original->state.guard),
                         term_eq(t, ex->state.last, original->state.last));
    if (taken) both = term_and_not(t, both, taken);
    if (is_false(both) || is_false(both = term_and(t, both, have_same_arguments(ex, original, ours))))
      continue;
    MAP_PUT(ex->arena, &paired->paths, i, (taken ? term_or(t, taken, both) : both));
    Event source = as_event(ex, original), target = as_event(ex, ours);
    compare_events(ex, &source, &target, both);
    share_result(ex, original, ours, both);
    paths = term_and_not(t, paths, both);
  }
  return paths;
}

void match_pure_call(Executor *ex, PureCall *ours) {
  check_promises(ex, ours);
  if (!ours->inputs.terms.count) return;
  Term paths = pair_by_contents(ex, ours, pair_by_inputs(ex, ours));
  if (is_false(paths)) return;
  learn_from_arguments(ex, ours, paths);
  check_speculation(ex, ours, paths);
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
