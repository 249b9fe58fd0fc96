#include "encoder/refine/discharge.h"

#include "encoder/memory/bounds.h"
#include "encoder/refine/refinement.h"
#include "encoder/state/constraints.h"

// A condition on more atoms than this is left to the solver.
enum { MAX_ATOMS = 64, MAX_NEW_TERMS = 20000 };
// After this many in one proof, follows_easily no longer asks the solver.
enum { MAX_WASTED_QUERIES = 24 };

typedef struct FactIndex {
  size_t indexed; // facts so far
  MAP(FactIndices *) by_atom;
  Map easy_answers; // see follows_easily
  uint32_t wasted_queries;
} FactIndex;

// A goal, while facts are being applied to it.
typedef struct Doubt {
  Encoding *enc;
  Constraint goal;
  Term failure;       // how the goal might fail, given its guard
  Map used;           // facts
  uint32_t last_term; // past this many terms, the diagram has grown too much
} Doubt;

static FactIndex *fact_index(Encoding *enc) {
  return ON_DEMAND(enc->arena, enc->refinement->fact_index);
}

static void collect_atoms(Encoding *enc, Term x, Map *seen, TermList *atoms) {
  if (!is_decision(x) || atoms->count > MAX_ATOMS || map_get(seen, x->id)) return;
  map_put(enc->arena, seen, x->id, 1);
  if (!map_get(seen, x->args[0]->id)) PUSH(enc->arena, atoms, x->args[0]);
  map_put(enc->arena, seen, x->args[0]->id, 1);
  collect_atoms(enc, x->args[1], seen, atoms);
  collect_atoms(enc, x->args[2], seen, atoms);
}

static TermList atoms_of(Encoding *enc, Term x) {
  TermList atoms = {0};
  collect_atoms(enc, x, &(Map){0}, &atoms);
  return atoms;
}

// Facts that rule out a whole path are filed under 0, which is no atom's id.
static void file_fact(Encoding *enc, uint32_t key) {
  FactIndices *list = MAP_ENTRY(enc->arena, &fact_index(enc)->by_atom, key);
  PUSH(enc->arena, list, fact_index(enc)->indexed);
}

static void update_index(Encoding *enc) {
  for (; fact_index(enc)->indexed < facts_of(enc)->count; fact_index(enc)->indexed++) {
    TermList atoms = atoms_of(enc, facts_of(enc)->items[fact_index(enc)->indexed].holds);
    for (size_t i = 0; i < atoms.count; i++) file_fact(enc, atoms.items[i]->id);
    if (!atoms.count) file_fact(enc, 0);
  }
}

static FactIndices facts_about(const Doubt *doubt, uint32_t key) {
  const FactIndices *list = MAP_GET(&fact_index(doubt->enc)->by_atom, key);
  return list ? *list : (FactIndices){0};
}

// Where a fact binds the goal, given the goal's guard.
static Term in_force(const Doubt *doubt, const Constraint *fact) {
  Terms *t = doubt->enc->t;
  Term in_time = fact->clock ? term_ule(t, fact->clock, doubt->goal.clock) : term_bool(t, true);
  if (is_false(in_time) || (fact->guard == doubt->goal.guard && is_true(in_time))) return in_time;
  return term_restrict(t, term_and(t, fact->guard, in_time), doubt->goal.guard);
}

static bool learn(Doubt *doubt, Term truth) {
  if (terms_count(doubt->enc->t) > doubt->last_term) return false;
  doubt->failure = term_and(doubt->enc->t, doubt->failure, truth);
  return is_false(doubt->failure);
}

static bool use_fact(Doubt *doubt, size_t position) {
  Terms *t = doubt->enc->t;
  if (map_get(&doubt->used, position)) return false;
  const Constraint *fact = &facts_of(doubt->enc)->items[position];
  Term when = in_force(doubt, fact);
  map_put(doubt->enc->arena, &doubt->used, position, 1);
  return !is_false(when) &&
         learn(doubt, term_implies(t, when, term_restrict(t, fact->holds, doubt->goal.guard)));
}

// Facts that are plain literals, or the goal itself, cannot make the diagram grow; they go first.
static bool use_facts_about(Doubt *doubt, uint32_t key, bool only_simple) {
  FactIndices facts = facts_about(doubt, key);
  for (size_t i = 0; i < facts.count; i++) {
    Term holds = facts_of(doubt->enc)->items[facts.items[i]].holds;
    bool is_simple = holds == doubt->goal.holds || !is_decision(holds) || is_literal(holds);
    if ((is_simple || !only_simple) && use_fact(doubt, facts.items[i])) return true;
  }
  return false;
}

// The paths on which the facts show that a member of a family holds.
static Term established(const Doubt *doubt, const FamilyMember *member) {
  Terms *t = doubt->enc->t;
  Term atom = member->holds->args[0], paths = term_bool(t, false);
  FactIndices facts = facts_about(doubt, atom->id);
  for (size_t i = 0; i < facts.count && !is_true(paths); i++) {
    const Constraint *fact = &facts_of(doubt->enc)->items[facts.items[i]];
    Term when = in_force(doubt, fact);
    if (is_false(when)) continue;
    Term forced = term_not(t, term_cofactor(t, fact->holds, atom, is_false(member->holds->args[1])));
    paths = term_or(t, paths, term_and(t, when, term_restrict(t, forced, doubt->goal.guard)));
  }
  return paths;
}

// The paths on which a test of the same kind and block holds at an offset from `low` to `high`.
static Term established_between(const Doubt *doubt, const TestFamily *family, AddressTest test, Term block,
                                int64_t low, int64_t high) {
  Term paths = term_bool(doubt->enc->t, false);
  for (size_t i = 0; i < family->members.count && !is_true(paths); i++) {
    const FamilyMember *other = family->members.items[i];
    if (other->test == test && other->block == block && other->offset >= low && other->offset <= high)
      paths = term_or(doubt->enc->t, paths, established(doubt, other));
  }
  return paths;
}

static Term flanked(const Doubt *doubt, const FamilyMember *member, AddressTest test, Term block,
                    int64_t gap) {
  Term below = established_between(doubt, member->family, test, block, INT64_MIN, member->offset);
  return is_false(below) ? below
                         : term_and(doubt->enc->t, below,
                                    established_between(doubt, member->family, test, block,
                                                        member->offset + gap, INT64_MAX));
}

// What the rest of its family says about a member.
static Term inferred(const Doubt *doubt, const FamilyMember *member) {
  Terms *t = doubt->enc->t;
  if (member->test <= TEST_PROMISED)
    return term_implies(t, flanked(doubt, member, member->test, member->block, 0), member->holds);
  Term paths = term_bool(t, false), tried = NULL;
  for (size_t i = 0; i < member->family->members.count && !is_true(paths); i++) {
    const FamilyMember *other = member->family->members.items[i];
    if (member->test == TEST_ALIGNED && other->test == TEST_ALIGNED && other->align > member->align &&
        (other->offset - member->offset) % (int64_t)member->align == 0)
      paths = term_or(t, paths, established(doubt, other));
    // A byte of an allocation is not at address 0.
    if (member->test == TEST_NULL && other->test == TEST_IN_BOUNDS && other->block != tried)
      paths = term_or(t, paths, flanked(doubt, member, TEST_IN_BOUNDS, tried = other->block, 1));
  }
  return term_implies(t, paths, member->test == TEST_NULL ? term_not(t, member->holds) : member->holds);
}

static bool is_atom_of(Terms *t, Term x, Term atom) {
  return term_cofactor(t, x, atom, true) != x;
}

static bool resolve(Doubt *doubt) {
  Terms *t = doubt->enc->t;
  TermList atoms = atoms_of(doubt->enc, doubt->failure);
  for (size_t i = 0; i < atoms.count; i++)
    if (use_facts_about(doubt, atoms.items[i]->id, true)) return true;
  for (size_t i = 0; i < atoms.count; i++) {
    const FamilyMember *member = member_of(doubt->enc, atoms.items[i]);
    if (member && learn(doubt, inferred(doubt, member))) return true;
  }
  if (is_false(term_and(t, doubt->failure, doubt->goal.guard))) return true;
  for (size_t i = 0; i < atoms.count && atoms.count <= MAX_ATOMS; i++)
    if (is_atom_of(t, doubt->failure, atoms.items[i]) && use_facts_about(doubt, atoms.items[i]->id, false))
      return true;
  return use_facts_about(doubt, 0, true) || is_false(term_and(t, doubt->failure, doubt->goal.guard));
}

Constraint discharge(Encoding *enc, Constraint goal) {
  update_index(enc);
  Doubt doubt = {enc, goal, term_not(enc->t, goal.holds), {0}, terms_count(enc->t) + MAX_NEW_TERMS};
  goal.guard = resolve(&doubt) ? term_bool(enc->t, false) : term_and(enc->t, goal.guard, doubt.failure);
  goal.holds = term_restrict(enc->t, goal.holds, doubt.goal.guard);
  return goal;
}

bool follows_easily(Encoding *enc, Constraint goal) {
  enum { UNASKED, FOLLOWS, DOUBTFUL };
  if (is_true(goal.holds) || is_false(goal.guard)) return true;
  if (is_false(goal.holds)) return false;
  uint64_t key = hash_mix((uint64_t)goal.guard->id << 32 | goal.holds->id, goal.clock->id);
  uint64_t answer = map_get(&fact_index(enc)->easy_answers, key);
  if (answer == UNASKED) {
    Constraint doubt = discharge(enc, goal);
    bool follows = is_false(doubt.guard) || (fact_index(enc)->wasted_queries < MAX_WASTED_QUERIES &&
                                             search_refutes_quickly(enc->refinement->search, doubt));
    fact_index(enc)->wasted_queries += !follows;
    answer = follows ? FOLLOWS : DOUBTFUL;
    map_put(enc->arena, &fact_index(enc)->easy_answers, key, answer);
  }
  return answer == FOLLOWS;
}
