#include "encoder/loops/invariants.h"

#include "encoder/refine/discharge.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/constraints.h"
#include "ir/analysis/dominators.h"
#include "ir/analysis/induction_variables.h"

typedef enum Shape {
  IS_DEFINED,
  IS_BELOW, // the limit, and so on; poison satisfies all of these
  IS_AT_MOST,
  IS_ABOVE,
  IS_AT_LEAST,
  IS_ON_GRID, // its distance from the first value has none of the limit's bits
} Shape;

typedef struct Invariant {
  size_t slot;
  Shape shape;
  bool is_signed;
  Term limit;
  Conjecture *conjecture;
  Constraint base, step; // the step has no guard if no path goes round
} Invariant;

typedef struct Invariants {
  VEC(Invariant) assumed;
  uint64_t proposed; // numbers the candidates, which every attempt proposes in the same order
} Invariants;

static Term holds_of(Terms *t, const SourceLoop *loop, const Invariant *invariant, const Value *slots) {
  Value value = slots[invariant->slot];
  if (invariant->shape == IS_DEFINED)
    return term_not(t, term_or(t, is_poison(t, value), has_undef(t, value)));
  Term (*less)(Terms *, Term, Term) = invariant->is_signed ? term_slt : term_ult;
  Term bits = bits_of(value), limit = invariant->limit, holds;
  switch (invariant->shape) {
  case IS_BELOW: holds = less(t, bits, limit); break;
  case IS_AT_MOST: holds = term_not(t, less(t, limit, bits)); break;
  case IS_ABOVE: holds = less(t, limit, bits); break;
  case IS_AT_LEAST: holds = term_not(t, less(t, bits, limit)); break;
  default:
    holds = term_is_zero(
        t, term_binary(t, TERM_AND, term_sub(t, bits, bits_of(loop->first[invariant->slot])), limit));
  }
  return term_or(t, is_poison(t, value), term_and_not(t, holds, has_undef(t, value)));
}

typedef struct Proposer {
  Executor *ex;
  SourceLoop *loop;
  PathState before;
  size_t slot;
} Proposer;

static void propose(const Proposer *p, Shape shape, bool is_signed, Term limit) {
  Executor *ex = p->ex;
  Invariants *invariants = p->loop->invariants;
  Invariant invariant = {.slot = p->slot, .shape = shape, .is_signed = is_signed, .limit = limit};
  invariant.conjecture = invariant_conjecture(ex->enc, p->loop->round.effects, invariants->proposed++);
  invariant.base =
      (Constraint){p->before.guard, holds_of(ex->t, p->loop, &invariant, p->loop->first), p->before.clock};
  if (invariant.conjecture->refuted ||
      is_false(term_restrict(ex->t, invariant.base.holds, invariant.base.guard)))
    return;

  add_fact(ex->enc, (Constraint){ex->state.guard, holds_of(ex->t, p->loop, &invariant, p->loop->current),
                                 ex->state.clock});
  PUSH(ex->arena, &invariants->assumed, invariant);
}

// A counter moves away from where it started, in whole steps.
static void propose_from_start(const Proposer *p, int64_t step) {
  Term first = bits_of(p->loop->first[p->slot]);
  uint64_t low_bits = ((uint64_t)step & -(uint64_t)step) - 1;
  propose(p, step > 0 ? IS_AT_LEAST : IS_AT_MOST, true, first);
  propose(p, step > 0 ? IS_AT_LEAST : IS_AT_MOST, false, first);
  propose(p, IS_AT_LEAST, true, term_number(p->ex->t, first->width, 0));
  if (low_bits) propose(p, IS_ON_GRID, false, term_number(p->ex->t, first->width, low_bits));
}

// A counter stays on one side of what the loop compares it with.
static void propose_from_tests(const Proposer *p, const CutLoop *cut, int64_t step) {
  const IrValue *counter = p->loop->slots.items[p->slot].reg;
  const LoopNest *nest = p->ex->frame->nest;
  uint32_t start = nest->position[cut->header->index];
  ControlFlow flow = ir_control_flow(p->ex->arena, p->ex->frame->function);
  for (uint32_t at = start; at < nest->loop_end[start]; at++) {
    const IrValue *limit = ir_tested_limit(nest->order[at], counter);
    if (!limit || (limit->inst && limit->inst->block == cut->header) ||
        !ir_is_available(&flow, limit, cut->header))
      continue;
    Term bits = bits_of(operand(p->ex, limit)[0]);
    for (uint32_t is_signed = 0; is_signed < 2; is_signed++) {
      propose(p, step > 0 ? IS_BELOW : IS_ABOVE, is_signed, bits);
      propose(p, step > 0 ? IS_AT_MOST : IS_AT_LEAST, is_signed, bits);
    }
  }
}

void assume_invariants(Executor *ex, const CutLoop *cut, SourceLoop *loop, PathState before) {
  // Only if the loop's event has moved the clock on is a fact of no help in proving its own base case.
  if (!is_true(term_restrict(ex->t, term_ult(ex->t, before.clock, ex->state.clock), ex->state.guard))) return;
  loop->invariants = NEW(ex->arena, Invariants);
  for (size_t i = 0; i < loop->slots.count; i++) {
    const Slot *slot = &loop->slots.items[i];
    if (slot->is_derived) continue;
    Proposer proposer = {ex, loop, before, i};
    int64_t step = ir_induction_step(slot->reg);
    propose(&proposer, IS_DEFINED, false, NULL);
    if (step) {
      propose_from_start(&proposer, step);
      propose_from_tests(&proposer, cut, step);
    } else if (slot->type->kind == IR_INT && slot->type->bits > 1) {
      propose(&proposer, IS_AT_LEAST, true, term_number(ex->t, slot->type->bits, 0));
      propose(&proposer, IS_AT_MOST, false, term_number(ex->t, slot->type->bits, 1));
    }
  }
}

void repeat_invariants(Executor *ex, SourceLoop *loop) {
  for (size_t i = 0; loop->invariants && i < loop->invariants->assumed.count; i++) {
    Invariant *invariant = &loop->invariants->assumed.items[i];
    invariant->step =
        (Constraint){ex->state.guard, holds_of(ex->t, loop, invariant, loop->next), ex->state.clock};
  }
}

// One that is hard to prove is dropped like one that is false, since the proof may not need it.
static bool is_evident(Encoding *enc, Constraint goal) {
  if (!goal.guard) return true;
  terms_set_level(enc->t, latest_event(enc, goal.clock));
  Constraint doubt = discharge(enc, goal);
  return is_false(doubt.guard) || search_briefly(enc->refinement->search, doubt) == ANSWER_UNSATISFIABLE;
}

void prove_invariants(Executor *ex) {
  const SourceLoops *loops = source_loops(ex->enc);
  for (size_t i = 0; i < loops->count; i++) {
    const Invariants *invariants = loops->items[i]->invariants;
    for (size_t j = 0; invariants && j < invariants->assumed.count; j++) {
      const Invariant *invariant = &invariants->assumed.items[j];
      if (is_evident(ex->enc, invariant->base) && is_evident(ex->enc, invariant->step)) continue;
      invariant->conjecture->refuted++;
      ex->enc->proof->revised = true;
    }
  }
}
