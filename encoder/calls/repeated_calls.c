#include "encoder/calls/repeated_calls.h"

#include "encoder/calls/pure_calls.h"
#include "encoder/calls/summary.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/state/effects.h"

typedef struct ReturnedCall {
  const CallInputs *inputs;
  Arrival returned;
} ReturnedCall;

typedef struct ReturnedCalls {
  VEC(ReturnedCall) list;
} ReturnedCalls;

// The target repeats a call only where the source does, so that the same calls are left as events.
static Term paths_that_repeat(Executor *ex, const ReturnedCall *earlier, const CallInputs *inputs) {
  Terms *t = ex->t;
  if (earlier->inputs->terms.items[0] != inputs->terms.items[0]) return term_bool(t, false);
  Term paths = term_and(t, ex->state.guard, earlier->returned.state.guard);
  if (!is_false(paths)) paths = term_and(t, paths, has_same_inputs(ex, earlier->inputs, inputs, same_leaves));
  uint64_t promise = hash_mix(hash_string("repeats"), inputs->terms.items[0]->id);
  return term_and_not(t, paths, ex->effects->declare(ex, promise, paths));
}

const CallInputs *skip_repeated_call(Executor *ex, const CallTarget *call, CallExits *exits) {
  if ((call->summary->forbidden & IR_WRITES) != IR_WRITES || (call->summary->result.flags & IR_NOALIAS))
    return NULL;
  CallInputs inputs = call_inputs(ex, call);
  IrAttributes *summary = copy_attributes(ex->arena, call->summary);
  summary->flags |= IR_NOUNWIND | IR_WILLRETURN | IR_MUSTPROGRESS;
  CallTarget pure = *call;
  pure.summary = summary;
  const ReturnedCalls *calls = ON_DEMAND(ex->arena, ex->returned_calls);
  for (size_t i = 0; i < calls->list.count; i++) {
    const ReturnedCall *earlier = &calls->list.items[i];
    Term before = ex->state.guard, paths = paths_that_repeat(ex, earlier, &inputs);
    if (narrow(ex, paths)) {
      call_pure_function(ex, &pure); // for what its site promises
      arrive(ex, &exits->returned, ex->state, earlier->returned.values);
    }
    ex->state.guard = term_and_not(ex->t, before, paths);
  }
  return arena_copy(ex->arena, &inputs, sizeof inputs);
}

void note_repeatable_call(Executor *ex, const CallInputs *inputs, const Arrivals *returned) {
  ReturnedCalls *calls = ON_DEMAND(ex->arena, ex->returned_calls);
  for (size_t i = 0; i < returned->count; i++)
    PUSH(ex->arena, &calls->list, (ReturnedCall){inputs, returned->items[i]});
}
