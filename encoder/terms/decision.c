// Ordered decision diagrams with terms as leaves.
#include "encoder/terms/store.h"

#include "support/map.h"
#include "support/vec.h"

#include <assert.h>
#include <string.h>

static bool comes_before(Term atom, Term other) {
  return atom->level != other->level ? atom->level < other->level : atom->id < other->id;
}

// The earlier of `atom` (which may be null) and the first atom that `x` tests.
static Term earlier_atom(Term atom, Term x) {
  return x && is_decision(x) && (!atom || comes_before(x->args[0], atom)) ? x->args[0] : atom;
}

static Term branch(Term x, Term atom, bool value) {
  return x && is_decision(x) && x->args[0] == atom ? x->args[value ? 1 : 2] : x;
}

// `atom` must come before every atom of the branches.
static Term decide(Terms *t, Term atom, Term then, Term otherwise) {
  return then == otherwise ? then
                           : raw_node(t, TERM_DECIDE, then->width, 0, 3, (Term[]){atom, then, otherwise});
}

Term term_of_atom(Terms *t, Term atom) {
  return decide(t, atom, t->truth[1], t->truth[0]);
}

Term term_seal(Terms *t, Term x) {
  return is_decision(x) ? plain_node(t, TERM_SEALED, x->width, 0, 1, &x) : x;
}

Term term_deferred(Terms *t, const TermSymbol *symbol, uint32_t count, const Term *args) {
  Term node = raw_node(t, TERM_SEALED, args[0]->width, (uintptr_t)symbol, count, args);
  return node->width == 1 ? term_of_atom(t, node) : node;
}

Term term_unseal(Terms *t, Term sealed) {
  if (!sealed->symbol) return sealed->args[0];
  Term known = cache_find(t, TERM_SEALED, sealed, NULL);
  return known
             ? known
             : cache_store(t, TERM_SEALED, sealed, NULL,
                           term_ite(t, sealed->args[2], sealed->symbol->define(t, sealed), sealed->args[0]));
}

Term term_ite(Terms *t, Term condition, Term then, Term otherwise) {
  assert(condition->width == 1 && then->width == otherwise->width);
  if (then == otherwise || condition == t->truth[1]) return then;
  if (condition == t->truth[0]) return otherwise;
  if (then == condition) then = t->truth[1];
  if (otherwise == condition) otherwise = t->truth[0];
  if (then == t->truth[1] && otherwise == t->truth[0]) return condition;
  uint64_t key = operation_key(CACHE_ITE, condition->id);
  Term known = cache_find(t, key, then, otherwise);
  if (known) return known;
  Term atom = earlier_atom(earlier_atom(condition->args[0], then), otherwise);
  Term yes =
      term_ite(t, branch(condition, atom, true), branch(then, atom, true), branch(otherwise, atom, true));
  Term no =
      term_ite(t, branch(condition, atom, false), branch(then, atom, false), branch(otherwise, atom, false));
  return cache_store(t, key, then, otherwise, decide(t, atom, yes, no));
}

// Like decide, for branches that may test earlier atoms.
static Term decide_any(Terms *t, Term atom, Term then, Term otherwise) {
  bool ordered = (!is_decision(then) || comes_before(atom, then->args[0])) &&
                 (!is_decision(otherwise) || comes_before(atom, otherwise->args[0]));
  return ordered ? decide(t, atom, then, otherwise) : term_ite(t, term_of_atom(t, atom), then, otherwise);
}

Term term_implies(Terms *t, Term x, Term y) {
  return term_ite(t, x, y, t->truth[1]);
}

Term term_and_not(Terms *t, Term x, Term y) {
  return x == y ? t->truth[0] : term_ite(t, y, t->truth[0], x);
}

// Forgets what `care` says about the atoms before `atom`.
static Term project(Terms *t, Term care, Term atom) {
  while (is_decision(care) && comes_before(care->args[0], atom)) {
    Term yes = care->args[1], no = care->args[2];
    if (yes == t->truth[0] || no == t->truth[0]) {
      care = yes == t->truth[0] ? no : yes;
      continue;
    }
    Term known = cache_find(t, CACHE_PROJECT, care, atom);
    if (known) return known;
    yes = project(t, yes, atom);
    Term either = yes == t->truth[1] ? yes : term_or(t, yes, project(t, no, atom));
    return cache_store(t, CACHE_PROJECT, care, atom, either);
  }
  return care;
}

// Coudert and Madre's restrict operator.
Term term_restrict(Terms *t, Term x, Term care) {
  if (!is_decision(x) || !is_decision(care)) return x;
  if (x == care) return t->truth[1];
  Term known = cache_find(t, CACHE_RESTRICT, x, care);
  if (known) return known;
  Term atom = x->args[0], rest = project(t, care, atom);
  Term yes = branch(rest, atom, true), no = branch(rest, atom, false);
  Term then = yes == t->truth[0] ? NULL : term_restrict(t, x->args[1], yes);
  Term otherwise = no == t->truth[0] ? NULL : term_restrict(t, x->args[2], no);
  return cache_store(t, CACHE_RESTRICT, x, care,
                     !then        ? otherwise
                     : !otherwise ? then
                                  : decide(t, atom, then, otherwise));
}

Term term_cofactor(Terms *t, Term x, Term atom, bool value) {
  if (!is_decision(x) || !comes_before(x->args[0], atom)) return branch(x, atom, value);
  uint64_t key = operation_key(CACHE_COFACTOR, value);
  Term known = cache_find(t, key, x, atom);
  if (known) return known;
  Term then = term_cofactor(t, x->args[1], atom, value);
  return cache_store(t, key, x, atom, decide(t, x->args[0], then, term_cofactor(t, x->args[2], atom, value)));
}

Term map_leaves(Terms *t, uint64_t operation, Term x, Term y, LeafFunction function, void *context) {
  Term known = cache_find(t, operation, x, y);
  if (known) return known;
  Term atom = earlier_atom(earlier_atom(NULL, x), y);
  if (!atom) return cache_store(t, operation, x, y, function(context, x, y));
  Term then = map_leaves(t, operation, branch(x, atom, true), branch(y, atom, true), function, context);
  Term otherwise =
      map_leaves(t, operation, branch(x, atom, false), branch(y, atom, false), function, context);
  return cache_store(t, operation, x, y, decide_any(t, atom, then, otherwise));
}

Term term_map(Terms *t, Term x, Term y, LeafFunction function, void *context) {
  if (!is_decision(x) && !(y && is_decision(y))) return function(context, x, y);
  return map_leaves(t, operation_key(CACHE_MAP, ++t->map_serial), x, y, function, context);
}

Term term_takes_leaf(Terms *t, Term x, Term leaf) {
  if (!is_decision(x)) return t->truth[x == leaf];
  Term known = cache_find(t, CACHE_TAKES, x, leaf);
  if (known) return known;
  Term then = term_takes_leaf(t, x->args[1], leaf);
  return cache_store(t, CACHE_TAKES, x, leaf,
                     decide(t, x->args[0], then, term_takes_leaf(t, x->args[2], leaf)));
}

static uint32_t distance_to_true(Terms *t, Term x, Map *distances) {
  if (!is_decision(x)) return is_true(x) ? 0 : UINT32_MAX / 2;
  uint32_t distance = (uint32_t)map_get(distances, x->id);
  if (distance) return distance;
  uint32_t yes = distance_to_true(t, x->args[1], distances), no = distance_to_true(t, x->args[2], distances);
  map_put(t->arena, distances, x->id, distance = 1 + (yes < no ? yes : no));
  return distance;
}

static Term path_from(Terms *t, Term x, Map *distances) {
  if (!is_decision(x)) return x;
  bool yes = distance_to_true(t, x->args[1], distances) < distance_to_true(t, x->args[2], distances);
  Term rest = path_from(t, x->args[yes ? 1 : 2], distances);
  return decide(t, x->args[0], yes ? rest : t->truth[0], yes ? t->truth[0] : rest);
}

Term term_shortest_path(Terms *t, Term condition, uint32_t *length) {
  Map distances = {0};
  *length = distance_to_true(t, condition, &distances);
  return path_from(t, condition, &distances);
}

uint32_t leaf_count(Term x) {
  if (!is_decision(x)) return 1;
  return x->width == 1 ? 2 : x->leaves ? x->leaves->count : MAX_LEAVES + 1;
}

bool term_has_few_leaves(Term x) {
  return leaf_count(x) <= MAX_LEAVES;
}

static const Leaves *new_leaves(Terms *t, const Term *items, uint32_t count) {
  Leaves *leaves = arena_alloc(t->arena, 1, sizeof *leaves + count * sizeof(Term));
  leaves->count = count;
  if (count) memcpy(leaves->items, items, count * sizeof(Term));
  return leaves;
}

// The sorted union of both sides' leaves, or null if it is too large.
const Leaves *merged_leaves(Terms *t, Term x, Term y) {
  uint32_t x_count = leaf_count(x), y_count = leaf_count(y), count = 0;
  if (x_count > MAX_LEAVES || y_count > MAX_LEAVES) return NULL;
  const Term *xs = is_decision(x) ? x->leaves->items : &x, *ys = is_decision(y) ? y->leaves->items : &y;
  Term merged[2 * MAX_LEAVES];
  for (uint32_t i = 0, j = 0; i < x_count || j < y_count;) {
    bool from_x = j == y_count || (i < x_count && xs[i]->id <= ys[j]->id);
    if (from_x && j < y_count && xs[i] == ys[j]) j++;
    merged[count++] = from_x ? xs[i++] : ys[j++];
  }
  if (count == x_count) return x->leaves;
  if (count == y_count) return y->leaves;
  return count <= MAX_LEAVES ? new_leaves(t, merged, count) : NULL;
}

const Leaves *term_leaves(Terms *t, Term x) {
  if (!is_decision(x)) return new_leaves(t, &x, 1);
  if (x->width == 1) return new_leaves(t, t->truth, 2);
  if (x->leaves) return x->leaves;
  Arena scratch = {0};
  Map seen = {0};
  VEC(Term) pending = {0}, found = {0};
  PUSH(&scratch, &pending, x);
  while (pending.count) {
    Term next = pending.items[--pending.count];
    if (map_get(&seen, next->id)) continue;
    map_put(&scratch, &seen, next->id, 1);
    if (!is_decision(next)) PUSH(&scratch, &found, next);
    for (uint32_t i = 1; is_decision(next) && i < 3; i++) PUSH(&scratch, &pending, next->args[i]);
  }
  const Leaves *leaves = new_leaves(t, found.items, (uint32_t)found.count);
  arena_free(&scratch);
  return leaves;
}
