#include "encoder/refine/sweeping.h"

#include "encoder/memory/history.h"
#include "encoder/refine/discharge.h"
#include "encoder/refine/refinement.h"
#include "encoder/state/frame.h"

#include <string.h>

// How many of the source's values or writes are worth a query.
enum { MAX_TRIES = 3 };

// A value or a write of the source.
typedef struct Original {
  Term paths, last;
  Term bits;
  Term outcome; // of a test that its paths decide
  const MemoryNode *write;
} Original;

typedef VEC(Original) Originals;

typedef MAP(Originals *) OriginalsByKey;

typedef struct Sweeper {
  Originals unfiled;     // most proofs never look at them
  OriginalsByKey values; // by subject
  OriginalsByKey writes; // by place
  Map spelled;           // the ids of the source's values
} Sweeper;

static Sweeper *sweeper_of(Executor *ex) {
  return ON_DEMAND(ex->arena, ex->enc->refinement->sweeper);
}

// Only values that are built from the same symbols are likely to be equal.
static Originals *values_like(Executor *ex, Term bits) {
  const TermList *symbols = search_support(ex->enc->refinement->search, bits);
  uint64_t subject = bits->width;
  for (size_t i = 0; i < symbols->count; i++) subject += hash_mix(0, symbols->items[i]->id);
  return MAP_ENTRY(ex->arena, &sweeper_of(ex)->values, subject);
}

static const Originals *originals_like(Executor *ex, Term bits) {
  Originals *unfiled = &sweeper_of(ex)->unfiled;
  for (size_t i = 0; i < unfiled->count; i++)
    PUSH(ex->arena, values_like(ex, unfiled->items[i].bits), unfiled->items[i]);
  unfiled->count = 0;
  return values_like(ex, bits);
}

static Term paths_in_common(Executor *ex, const Original *original, Term paths) {
  Term both = term_and(ex->t, paths, original->paths);
  return is_false(both) ? both : term_and(ex->t, both, term_eq(ex->t, ex->state.last, original->last));
}

static bool follows(Executor *ex, Term paths, Term holds) {
  return follows_easily(ex->enc, (Constraint){paths, term_restrict(ex->t, holds, paths), ex->state.clock});
}

// A callee often repeats its caller's test in other words, as `first != last` after `size != 0`. LLVM drops
// it once it has inlined the call. Returns the outcome, or null if it is open.
static Term outcome_in_context(Executor *ex, Value value) {
  Terms *t = ex->t;
  Search *search = ex->enc->refinement->search;
  Term test = bits_of(value);
  if (!ex->frame->parent || ex->inst->op != IR_ICMP || !is_literal(test) || test->args[0]->kind != TERM_EQ)
    return NULL;
  const Originals *earlier = originals_like(ex, test);
  for (size_t i = 0; i < earlier->count; i++) {
    Term precedent = earlier->items[i].bits, outcome = term_restrict(t, precedent, ex->state.guard);
    if (!is_constant(outcome) || !is_literal(precedent) || precedent->args[0]->kind != TERM_EQ) continue;
    if (search_guessed_value(search, precedent) != search_guessed_value(search, test))
      outcome = term_not(t, outcome);
    return follows(ex, term_and_not(t, ex->state.guard, is_poison(t, value)), term_eq(t, test, outcome))
               ? outcome
               : NULL;
  }
  return NULL;
}

Value record_value(Executor *ex, Value value) {
  Sweeper *sweeper = sweeper_of(ex);
  Term bits = bits_of(value);
  Original original = {ex->state.guard, ex->state.last, bits, outcome_in_context(ex, value), NULL};
  if (ex->inst->op == IR_ICMP || !map_get(&sweeper->spelled, bits->id))
    PUSH(ex->arena, &sweeper->unfiled, original);
  if (original.outcome)
    value.plane[PLANE_BITS] = original.outcome;
  else
    map_put(ex->arena, &sweeper->spelled, bits->id, 1);
  return value;
}

static bool is_spelled_out(Executor *ex, Term bits) {
  const Map *spelled = &sweeper_of(ex)->spelled;
  return map_get(spelled, bits->id) || (bits->width == 1 && map_get(spelled, term_not(ex->t, bits)->id));
}

static bool have_same_leaves(Terms *t, Term x, Term y) {
  if (!term_has_few_leaves(x) || !term_has_few_leaves(y)) return false;
  const Leaves *xs = term_leaves(t, x), *ys = term_leaves(t, y);
  return xs->count == ys->count && memcmp(xs->items, ys->items, xs->count * sizeof(Term)) == 0;
}

// What `bits` would be if it meant the same as the original, or null if that is unlikely.
static Term proposal(Executor *ex, const Original *original, Term bits) {
  Terms *t = ex->t;
  Search *search = ex->enc->refinement->search;
  Term other = term_restrict(t, original->bits, ex->state.guard);
  if (!have_same_leaves(t, other, bits)) return NULL;
  if (original->outcome && !is_false(term_and_not(t, ex->state.guard, original->paths))) return NULL;
  bool agrees = search_guessed_value(search, other) == search_guessed_value(search, bits);
  if (original->outcome) other = original->outcome;
  return agrees ? other : bits->width == 1 ? term_not(t, other) : NULL;
}

static Term respelled(Executor *ex, Value value) {
  Terms *t = ex->t;
  Term bits = bits_of(value);
  if (is_spelled_out(ex, bits)) return bits;
  const Originals *originals = originals_like(ex, bits);
  for (size_t i = 0, tries = 0; i < originals->count && tries < MAX_TRIES; i++) {
    const Original *original = &originals->items[i];
    Term other =
        is_false(paths_in_common(ex, original, ex->state.guard)) ? NULL : proposal(ex, original, bits);
    if (!other) continue;
    if (follows(ex, term_and_not(t, ex->state.guard, is_poison(t, value)), term_eq(t, bits, other)))
      return other;
    tries++;
  }
  return bits;
}

// What LLVM makes of the source's branches.
static bool is_choice(IrOpcode op) {
  return op == IR_ICMP || op == IR_SELECT || op == IR_UMIN || op == IR_UMAX || op == IR_SMIN ||
         op == IR_SMAX || op == IR_ABS;
}

Value sweep_value(Executor *ex, Value value) {
  if (is_choice(ex->inst->op)) value.plane[PLANE_BITS] = respelled(ex, value);
  return value;
}

// The model compares integers in memory by value, so a computed one may stand for one that was only moved.
static bool have_like_provenance(Executor *ex, Term paths, Value source, Value target) {
  Terms *t = ex->t;
  if (source.plane[PLANE_INTEGER] != target.plane[PLANE_INTEGER]) return false;
  Value computed = integer_value(t, bits_of(source), term_bool(t, false));
  Term same = term_and(t, same_leaves(t, source.plane[PLANE_BLOCK], target.plane[PLANE_BLOCK]),
                       same_leaves(t, source.plane[PLANE_GROUP], target.plane[PLANE_GROUP]));
  if (is_ones(source.plane[PLANE_INTEGER]))
    same = term_or(t, same, same_leaves(t, source.plane[PLANE_BLOCK], computed.plane[PLANE_BLOCK]));
  return is_true(term_restrict(t, same, paths));
}

static bool planes_agree(Executor *ex, Term paths, Term source, Term target) {
  return source == target || follows(ex, paths, term_eq(ex->t, source, target));
}

static bool writes_the_same(Executor *ex, Term paths, Value source, Value target) {
  source = value_restrict(ex->t, source, paths);
  target = value_restrict(ex->t, target, paths);
  return source.plane[PLANE_UNDEF] == target.plane[PLANE_UNDEF] &&
         have_like_provenance(ex, paths, source, target) &&
         planes_agree(ex, paths, bits_of(source), bits_of(target)) &&
         planes_agree(ex, paths, source.plane[PLANE_POISON], target.plane[PLANE_POISON]);
}

static Originals *writes_like(Executor *ex, const MemoryNode *write) {
  uint64_t place = hash_mix((uint64_t)write->block->id << 32 | write->address->id, write->size->id);
  return MAP_ENTRY(ex->arena, &sweeper_of(ex)->writes, place);
}

void record_write(Executor *ex, MemoryNode *write) {
  if (write->kind != MEMORY_STORE) return;
  Term paths = term_and(ex->t, write->guard, write->when);
  Originals *originals = writes_like(ex, write);
  PUSH(ex->arena, originals,
       (Original){paths, ex->state.last, .write = arena_copy(ex->arena, write, sizeof *write)});
}

void sweep_write(Executor *ex, MemoryNode *write) {
  if (write->kind != MEMORY_STORE) return;
  Terms *t = ex->t;
  Term paths = term_and(t, write->guard, write->when);
  const Originals *originals = writes_like(ex, write);
  // Of several stores to one place, LLVM keeps the last.
  for (size_t i = originals->count, tries = 0; i-- > 0 && tries < MAX_TRIES && !is_false(paths);) {
    const MemoryNode *original = originals->items[i].write;
    if (!original) continue;
    Term both = paths_in_common(ex, &originals->items[i], paths);
    if (is_false(both)) continue;
    if (!writes_the_same(ex, both, original->bytes, write->bytes)) {
      tries++;
      continue;
    }
    write->bytes = value_ite(t, term_restrict(t, both, term_and(t, write->guard, write->when)),
                             original->bytes, write->bytes);
    paths = term_and_not(t, paths, both);
  }
}
