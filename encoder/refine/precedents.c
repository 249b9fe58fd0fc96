#include "encoder/refine/precedents.h"

#include "encoder/refine/refinement.h"

typedef VEC(PathState) PathStates;

typedef struct Precedents {
  MAP(PathStates *) by_use; // by kind and leaf of the subject
} Precedents;

static PathStates *precedents_of(Executor *ex, uint64_t kind, Term leaf) {
  Precedents *precedents = ON_DEMAND(ex->arena, ex->enc->refinement->precedents);
  return MAP_ENTRY(ex->arena, &precedents->by_use, hash_mix(kind, leaf->id));
}

static Term subject_here(Executor *ex, Use use) {
  return use.subject ? term_restrict(ex->t, use.subject, ex->state.guard) : id_number(ex->enc, 0);
}

void set_precedent(Executor *ex, Use use, Term when) {
  Terms *t = ex->t;
  Term subject = subject_here(ex, use);
  const Leaves *leaves = term_leaves(t, subject);
  for (uint32_t i = 0; i < leaves->count; i++) {
    PathState state = ex->state;
    state.guard = term_and(t, term_and(t, state.guard, when), term_takes_leaf(t, subject, leaves->items[i]));
    PathStates *states = precedents_of(ex, use.kind, leaves->items[i]);
    PUSH(ex->arena, states, state);
  }
}

Term has_precedent(Executor *ex, Use use) {
  Terms *t = ex->t;
  Term subject = subject_here(ex, use), found = term_bool(t, false);
  const Leaves *leaves = term_leaves(t, subject);
  for (uint32_t i = 0; i < leaves->count; i++) {
    const PathStates *states = precedents_of(ex, use.kind, leaves->items[i]);
    Term paths = term_and(t, ex->state.guard, term_takes_leaf(t, subject, leaves->items[i]));
    for (size_t j = 0; j < states->count && !is_false(paths); j++) {
      Term both = term_and(t, paths, states->items[j].guard);
      if (!is_false(both)) both = term_and(t, both, term_ule(t, states->items[j].clock, ex->state.clock));
      found = term_or(t, found, both);
      paths = term_and_not(t, paths, both);
    }
  }
  return found;
}
