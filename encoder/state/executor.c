#include "encoder/state/executor.h"

#include "encoder/state/effects.h"

#include <assert.h>

uint32_t latest_event(Encoding *enc, Term index) {
  const Leaves *leaves = term_leaves(enc->t, index);
  uint64_t latest = 0;
  for (uint32_t i = 0; i < leaves->count; i++)
    if (leaves->items[i]->words[0] > latest) latest = leaves->items[i]->words[0];
  return (uint32_t)latest;
}

void require(Executor *ex, Term condition, const char *claim) {
  assert(condition->width == 1);
  if (is_true(condition)) return;
  Constraint constraint = {ex->state.guard, term_restrict(ex->t, condition, ex->state.guard),
                           ex->state.clock};
  ex->effects->require(ex, constraint, claim);
  if (is_false(constraint.holds)) ex->state.guard = constraint.holds;
}

void require_defined(Executor *ex, Value value, const char *claim) {
  require(ex, term_not(ex->t, is_poison(ex->t, value)), claim);
  require(ex, term_not(ex->t, has_undef(ex->t, value)), claim);
}

bool narrow(Executor *ex, Term condition) {
  ex->state.guard = term_and(ex->t, ex->state.guard, condition);
  return !is_false(ex->state.guard);
}

Execution *record_execution(Executor *ex) {
  PUSH(ex->arena, &ex->executions, (Execution){.inst = ex->inst, .guard = ex->state.guard});
  return &ex->executions.items[ex->executions.count - 1];
}

Term may_be_undef(Executor *ex, Value value) {
  return ex->effects->covers_all_choices ? has_undef(ex->t, value) : term_bool(ex->t, false);
}
