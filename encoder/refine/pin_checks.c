#include "encoder/refine/pin_checks.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/pins.h"
#include "encoder/refine/objects.h"
#include "encoder/refine/pure_matching.h"
#include "encoder/refine/refinement.h"

void assume_pin(Executor *ex, Pin *pin, bool is_repeated) {
  (void)is_repeated;
  Value pinned = pinned_by_context(ex->enc, pin);
  for (Plane p = 0; p < PLANE_INTEGER; p++) guess_alike(ex->enc, pinned.plane[p], pin->bytes.plane[p]);
  require(ex, term_implies(ex->t, pin->alive, equal_exactly(ex->enc, pin->bytes, pinned, pin->is_pointer)),
          NULL);
  PUSH(ex->arena, &ex->pins, pin);
}

static Term leaves_may_be_one_group(void *context, Term x, Term y) {
  Encoding *enc = context;
  return term_bool(enc->t, x == y || (!is_private_group(enc, x) && !is_private_group(enc, y)));
}

static Term agrees_with(Encoding *enc, const Pin *pin, const Pin *earlier) {
  Terms *t = enc->t;
  Term same_row = term_map(t, pin->group, earlier->group, leaves_may_be_one_group, enc);
  if (!is_false(same_row)) same_row = term_and(t, same_row, term_eq(t, pin->row, earlier->row));
  if (is_false(same_row)) return term_bool(t, true);
  Term agrees = term_bool(t, true), distance = term_sub(t, pin->address, earlier->address);
  int64_t size = byte_count(pin->bytes), earlier_size = byte_count(earlier->bytes);
  for (int64_t at = 1 - size; at < earlier_size; at++) {
    Term here = term_eq(t, distance, term_signed(t, distance->width, at));
    if (is_false(here)) continue;
    uint32_t skipped = (uint32_t)(at < 0 ? -at : 0), first = (uint32_t)(at < 0 ? 0 : at);
    uint32_t count =
        (uint32_t)(size - skipped < earlier_size - first ? size - skipped : earlier_size - first);
    Term equal =
        equal_exactly(enc, value_slice(t, pin->bytes, skipped, count),
                      value_slice(t, earlier->bytes, first, count), pin->is_pointer && earlier->is_pointer);
    agrees = term_and(t, agrees, term_implies(t, here, equal));
  }
  return term_implies(t, same_row, agrees);
}

// A callee has had the block behind a noalias result, and the caller the one behind a noalias argument.
static bool is_private_block(Encoding *enc, const Block *local) {
  return local && !local->shared && (local->kind != BLOCK_NOALIAS || local->is_byval) &&
         !is_read_by_pure_call(enc, local);
}

// Other rounds of a loop, and other regions of the function, count as someone else.
static Term leaf_is_reachable(void *context, Term block, Term group) {
  Executor *ex = context;
  bool is_private = is_group_of_this_round(ex, group) ||
                    (!is_piecewise(ex->enc) && is_private_block(ex->enc, local_block(ex->enc, block)));
  return term_bool(ex->t, !is_private);
}

// The paths on which the source makes `original` in time to stand for `pin`.
static Term made_in_time(Terms *t, const Pin *original, const Pin *pin) {
  return term_and(t, term_and(t, pin->guard, original->guard), term_ule(t, original->clock, pin->clock));
}

// Sets `copied`, and learns how objects match from the values that the two sides pin in one place.
static void compare_with_source(Executor *ex, Pin *pin) {
  Terms *t = ex->t;
  Encoding *enc = ex->enc;
  Term unmatched = term_and_not(t, pin->guard, source_of(enc)->cut);
  VEC(const Pin *) alike = {0};
  for (size_t i = 0; i < source_of(enc)->pins.count; i++) {
    const Pin *original = source_of(enc)->pins.items[i];
    Term same = same_key(t, pin, original);
    if (is_false(same)) continue;
    PUSH(ex->arena, &alike, original);
    same = term_and(t, same, made_in_time(t, original, pin));
    unmatched = term_and_not(t, unmatched, same);
    if (is_false(same)) continue;
    same = term_and(t, same, term_implies(t, pin->alive, original->alive));
    pin->copied =
        term_or(t, pin->copied, term_and(t, same, value_same_leaves(t, pin->bytes, original->bytes)));
    if (pin->copied == pin->guard) return;
  }
  if (!objects_are_open(enc)) return;
  for (size_t i = 0; i < alike.count; i++) {
    Term both = term_and(t, same_key(t, pin, alike.items[i]), term_and(t, pin->guard, alike.items[i]->guard));
    learn_matches(enc, alike.items[i]->bytes, pin->bytes, term_and_not(t, both, pin->copied));
  }
  if (!is_false(unmatched)) note_own_pin(enc, term_restrict(t, pin->group, unmatched));
}

// Sets `mirrored` and `mirror`.
static void find_mirror(Executor *ex, Pin *pin) {
  Terms *t = ex->t;
  pin->mirrored = pin->copied;
  pin->mirror = pin->row;
  for (size_t i = 0; i < source_of(ex->enc)->pins.count && pin->mirrored != pin->guard; i++) {
    const Pin *original = source_of(ex->enc)->pins.items[i];
    if (original->address != pin->address || original->block != pin->block ||
        original->is_pointer != pin->is_pointer || byte_count(original->bytes) != byte_count(pin->bytes))
      continue;
    Term same =
        term_and(t, made_in_time(t, original, pin), value_same_leaves(t, pin->bytes, original->bytes));
    same = term_and_not(t, term_and(t, same, term_implies(t, pin->alive, original->alive)), pin->mirrored);
    pin->mirror = term_ite(t, term_restrict(t, same, pin->guard), original->row, pin->mirror);
    pin->mirrored = term_or(t, pin->mirrored, same);
  }
}

// Two pins agree if the source makes both in one group, whatever its name.
static Term agree_in_source(Terms *t, const Pin *x, const Pin *y) {
  Term both = term_and(t, x->mirrored, y->mirrored);
  return term_or(t, term_and(t, x->copied, y->copied),
                 is_false(both) ? both : term_and(t, both, same_leaves(t, x->mirror, y->mirror)));
}

// In a group that no one else can reach, the target's pins need only agree with each other.
static void check_among_own_pins(Executor *ex, const Pin *pin, Term paths) {
  Terms *t = ex->t;
  for (size_t i = 0; i < ex->pins.count && !is_false(paths); i++) {
    const Pin *earlier = ex->pins.items[i];
    Term both = term_and_not(t, earlier->guard, agree_in_source(t, earlier, pin));
    both = term_and(t, paths, term_restrict(t, both, ex->state.guard));
    if (!is_false(both))
      require(ex, term_implies(t, both, agrees_with(ex->enc, pin, earlier)),
              "the target's tagged accesses agree");
  }
}

static void check_pin(Executor *ex, const Pin *pin) {
  Terms *t = ex->t;
  Encoding *enc = ex->enc;
  Value pinned = pinned_by_context(enc, pin);
  Term exempt = term_or(t, term_not(t, pin->alive), has_no_groups(enc, pin->block));
  Term reachable = term_map(t, pin->block, pin->group, leaf_is_reachable, ex);
  // Where the source pins poison, the target may store anything, as long as it stays consistent.
  Term is_free = ex->inst->op == IR_STORE && !is_piecewise(enc)
                     ? term_eq(t, pinned.plane[PLANE_POISON], term_ones(t, byte_count(pinned)))
                     : term_bool(t, false);
  Term agrees = equal_exactly(enc, pin->bytes, pinned, pin->is_pointer);
  require(ex, term_or(t, exempt, term_implies(t, reachable, term_or(t, agrees, is_free))),
          "the source pins the same value in this group");
  check_among_own_pins(
      ex, pin, term_and_not(t, term_or(t, term_not(t, reachable), term_and_not(t, is_free, agrees)), exempt));
}

void justify_pin(Executor *ex, Pin *pin, bool is_repeated) {
  if (is_repeated && ex->inst->op == IR_LOAD) return;
  compare_with_source(ex, pin);
  find_mirror(ex, pin);
  check_pin(ex, pin);
  PUSH(ex->arena, &ex->pins, pin);
}
