#include "encoder/semantics/arrivals.h"

#include "encoder/memory/history.h"

void arrive(Executor *ex, Arrivals *arrivals, PathState state, const Value *values) {
  if (!is_false(state.guard))
    PUSH(ex->arena, arrivals, (Arrival){state, values ? values : NEW_ARRAY(ex->arena, Value, 0)});
}

static void merge_one(Terms *t, Term condition, const Arrival *arrival, PathState *state, Value *values,
                      uint64_t count) {
  state->last = term_ite(t, condition, arrival->state.last, state->last);
  state->clock = term_ite(t, condition, arrival->state.clock, state->clock);
  state->epoch = term_ite(t, condition, arrival->state.epoch, state->epoch);
  for (uint64_t i = 0; i < count; i++) values[i] = value_ite(t, condition, arrival->values[i], values[i]);
}

const Value *merge_arrivals(Executor *ex, Arrivals *arrivals, uint64_t count) {
  Terms *t = ex->t;
  Arrivals all = *arrivals;
  *arrivals = (Arrivals){0};
  if (!all.count) {
    ex->state.guard = term_bool(t, false);
    return NULL;
  }
  const Arrival *last = &all.items[all.count - 1];
  ex->state = last->state;
  if (all.count == 1) return last->values;
  Value *values = arena_copy(ex->arena, last->values, count * sizeof(Value));
  MergeInput *incoming = NEW_ARRAY(ex->arena, MergeInput, all.count);
  incoming[all.count - 1].memory = last->state.memory;
  bool memories_differ = false;
  for (size_t i = all.count - 1; i-- > 0;) {
    const Arrival *arrival = &all.items[i];
    ex->state.guard = term_or(t, ex->state.guard, arrival->state.guard);
    incoming[i] =
        (MergeInput){term_restrict(t, arrival->state.guard, ex->state.guard), arrival->state.memory};
    memories_differ |= arrival->state.memory != last->state.memory;
    merge_one(t, incoming[i].condition, arrival, &ex->state, values, count);
  }
  if (memories_differ)
    ex->state.memory = memory_node(
        ex->enc, (MemoryNode){.kind = MEMORY_MERGE, .count = (uint32_t)all.count, .incoming = incoming});
  return values;
}
