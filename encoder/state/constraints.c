#include "encoder/state/constraints.h"

#include <assert.h>

typedef MAP(const Constraint *) LastStatements; // by the id of what holds

typedef struct ConstraintStore {
  Constraints facts;
  Obligations obligations;
  LastStatements stated_facts, stated_obligations;
  bool takes_facts;
} ConstraintStore;

static ConstraintStore *constraint_store(Encoding *enc) {
  return ON_DEMAND(enc->arena, enc->constraints);
}

const Constraints *facts_of(Encoding *enc) {
  return &constraint_store(enc)->facts;
}

const Obligations *obligations_of(Encoding *enc) {
  return &constraint_store(enc)->obligations;
}

void allow_facts(Encoding *enc, bool allowed) {
  constraint_store(enc)->takes_facts = allowed;
}

void forget_obligations(Encoding *enc) {
  constraint_store(enc)->obligations.count = 0;
  constraint_store(enc)->stated_obligations = (LastStatements){0};
}

// Takes the first literal off a conjunction, or else all that is left. Small parts recur, so they are
// stated once and found again by their id.
static Term next_conjunct(Terms *t, Term *rest) {
  Term whole = *rest;
  bool positive = is_decision(whole) && is_false(whole->args[2]);
  if (!positive && !(is_decision(whole) && is_false(whole->args[1]))) {
    *rest = term_bool(t, true);
    return whole;
  }
  *rest = whole->args[positive ? 1 : 2];
  Term literal = term_of_atom(t, whole->args[0]);
  return positive ? literal : term_not(t, literal);
}

static bool covers(Terms *t, const Constraint *earlier, Constraint later) {
  if (!is_false(term_and_not(t, later.guard, earlier->guard))) return false;
  if (!earlier->clock || earlier->clock == later.clock) return true;
  return later.clock && is_false(term_and(t, later.guard, term_ult(t, later.clock, earlier->clock)));
}

// Whether the last statement of the same thing already covers this one. If not, this one becomes the last.
static bool is_restated(Encoding *enc, LastStatements *stated, Constraint constraint) {
  const Constraint *earlier = MAP_GET(stated, constraint.holds->id);
  if (earlier && covers(enc->t, earlier, constraint)) return true;
  MAP_PUT(enc->arena, stated, constraint.holds->id, arena_copy(enc->arena, &constraint, sizeof constraint));
  return false;
}

static void store_fact(Encoding *enc, Constraint fact) {
  ConstraintStore *store = constraint_store(enc);
  assert(fact.guard->width == 1 && fact.holds->width == 1);
  if (is_false(fact.guard)) return;
  for (Term rest = term_restrict(enc->t, fact.holds, fact.guard); !is_true(rest);) {
    fact.holds = next_conjunct(enc->t, &rest);
    if (!is_restated(enc, &store->stated_facts, fact)) PUSH(enc->arena, &store->facts, fact);
  }
}

void add_fact(Encoding *enc, Constraint fact) {
  assert(constraint_store(enc)->takes_facts && "running the target adds no fact");
  assert(fact.clock && "a fact of a run binds only from its point in that run");
  store_fact(enc, fact);
}

void add_late_fact(Encoding *enc, Constraint fact) {
  assert(fact.clock && "a fact of a run binds only from its point in that run");
  store_fact(enc, fact);
}

void add_axiom(Encoding *enc, Term holds) {
  store_fact(enc, (Constraint){term_bool(enc->t, true), holds, NULL});
}

void add_lemma(Encoding *enc, Constraint proved) {
  PUSH(enc->arena, &constraint_store(enc)->facts, proved);
}

void add_obligation(Encoding *enc, Obligation obligation) {
  ConstraintStore *store = constraint_store(enc);
  Constraint *goal = &obligation.goal;
  assert(goal->guard->width == 1 && goal->holds->width == 1 && goal->clock && obligation.claim);
  if (is_false(goal->guard)) return;
  for (Term rest = term_restrict(enc->t, goal->holds, goal->guard); !is_true(rest);) {
    goal->holds = next_conjunct(enc->t, &rest);
    // One about the order of calls also tells which callee to inline, so it stays even if it is implied.
    if (obligation.about_order || !is_restated(enc, &store->stated_obligations, *goal))
      PUSH(enc->arena, &store->obligations, obligation);
  }
}

void rest_obligations_on(Encoding *enc, size_t first, Conjecture *conjecture, bool is_base_case) {
  Obligations *obligations = &constraint_store(enc)->obligations;
  for (size_t i = first; i < obligations->count; i++) {
    obligations->items[i].conjecture = conjecture;
    obligations->items[i].is_base_case = is_base_case;
  }
}
