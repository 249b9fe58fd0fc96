#include "encoder/memory/pins.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/outside.h"
#include "encoder/state/constraints.h"
#include "encoder/state/effects.h"

static Term lifetime_of(Executor *ex, Term block) {
  Term lifetime = id_number(ex->enc, 0);
  const Blocks *all = restarted_blocks(ex);
  for (size_t i = 0; i < all->count; i++) {
    const Block *restarted = all->items[i];
    Term same = same_block(ex->enc, block, restarted->self);
    if (!is_false(same))
      lifetime =
          term_ite(ex->t, same, term_restrict(ex->t, block_notes(ex, restarted)->lifetimes, ex->state.guard),
                   lifetime);
  }
  return lifetime;
}

Value pinned_by_context(Encoding *enc, const Pin *pin) {
  Value bytes = pin->bytes;
  for (Plane p = 0; p < PLANE_INTEGER; p++)
    bytes.plane[p] = term_read(enc->t, symbol_named(enc, lane_width(p), ROLE_PLAIN, 0, "pinned%u", p),
                               pin->row, pin->address, byte_count(bytes));
  return bytes;
}

Term equal_exactly(Encoding *enc, Value x, Value y, bool as_pointers) {
  Terms *t = enc->t;
  Term equal =
      term_and(t, term_eq(t, bits_of(x), bits_of(y)), term_eq(t, x.plane[PLANE_UNDEF], y.plane[PLANE_UNDEF]));
  if (as_pointers) {
    Pointer a = pointer_of(t, x), b = pointer_of(t, y);
    equal = term_and(t, equal,
                     term_and(t, term_eq(t, a.block, b.block),
                              term_or(t, term_eq(t, a.group, b.group), has_no_groups(enc, a.block))));
  }
  return term_and(t, term_eq(t, x.plane[PLANE_POISON], y.plane[PLANE_POISON]),
                  term_or(t, is_poison(t, x), equal));
}

Term same_key(Terms *t, const Pin *x, const Pin *y) {
  if (byte_count(x->bytes) != byte_count(y->bytes) || x->is_pointer != y->is_pointer)
    return term_bool(t, false);
  Term same = same_leaves(t, x->address, y->address);
  return is_false(same) ? same : term_and(t, same, same_leaves(t, x->row, y->row));
}

// Sets `forwarded`. Returns whether the pin only repeats, on all its paths, one that this side has made.
static bool find_earlier_pin(Executor *ex, Pin *pin) {
  Terms *t = ex->t;
  Term open = pin->guard;
  for (size_t i = 0; i < ex->pins.count && !is_false(open); i++) {
    const Pin *earlier = ex->pins.items[i];
    Term same = same_key(t, pin, earlier);
    if (is_false(same)) continue;
    same = term_and(t, open, term_and(t, same, earlier->guard));
    pin->forwarded = value_ite(t, term_restrict(t, same, pin->guard), earlier->forwarded, pin->forwarded);
    open = term_and_not(t, open, same);
  }
  pin->forwarded = value_restrict(t, pin->forwarded, pin->guard);
  return is_false(open) && value_identical(pin->forwarded, pin->bytes);
}

static Term leaf_is_alloca(void *context, Term block, Term unused) {
  (void)unused;
  Encoding *enc = context;
  const Block *local = local_block(enc, block);
  return term_bool(enc->t, local && local->kind == BLOCK_STACK);
}

Value pin_bytes(Executor *ex, Pointer at, Value bytes, bool is_pointer, Term alive) {
  Terms *t = ex->t;
  // Only an alloca can come to life later, and must then not find a pin from when it was dead.
  Term is_alloca = term_map(t, at.block, NULL, leaf_is_alloca, ex->enc);
  Pin *pin = NEW(ex->arena, Pin);
  *pin = (Pin){.inst = ex->inst,
               .facts = facts_of(ex->enc)->count,
               .guard = term_and(t, ex->state.guard, term_implies(t, is_alloca, alive)),
               .clock = ex->state.clock,
               .alive = alive,
               .row = term_concat_all(t, 3, (Term[]){lifetime_of(ex, at.block), at.group, at.block}),
               .block = at.block,
               .group = at.group,
               .address = at.address,
               .bytes = bytes,
               .forwarded = bytes,
               .is_pointer = is_pointer,
               .copied = term_bool(t, false)};
  if (is_false(pin->guard)) return bytes;
  ex->effects->pin(ex, pin, find_earlier_pin(ex, pin));
  return pin->forwarded;
}

bool may_have_pins_in(const Executor *ex, const Block *local) {
  for (size_t i = 0; i < ex->pins.count; i++)
    if (!is_false(same_block(ex->enc, ex->pins.items[i]->block, local->self))) return true;
  return false;
}

static Term leaf_is_foreign(void *context, Term block, Term unused) {
  (void)unused;
  Encoding *enc = context;
  const Block *block_known = known_block(enc, block);
  return term_bool(enc->t, !block_known || block_known->is_argument ||
                               (block_known->kind == BLOCK_GLOBAL && !block_known->constant));
}

Value load_invariant(Executor *ex, Pointer at, Value bytes, Term alive) {
  Terms *t = ex->t;
  Encoding *enc = ex->enc;
  uint32_t count = byte_count(bytes);

  Term is_foreign = term_map(t, at.block, NULL, leaf_is_foreign, enc);
  Value at_entry = value_ite(t, is_foreign, outside_bytes(enc, 0, at.block, at.address, count), bytes);
  Term holds = term_eq(t, invariant_lanes(enc, at.block, at.address, count), term_ones(t, count));
  for (Plane p = 0; p < PLANE_INTEGER; p++)
    holds = term_and(t, holds, term_eq(t, bytes.plane[p], at_entry.plane[p]));
  NOTIFY(ex, expect, ex, invariant_lanes(enc, at.block, at.address, count), term_ones(t, count));
  for (Plane p = 0; p < PLANE_INTEGER; p++) NOTIFY(ex, expect, ex, bytes.plane[p], at_entry.plane[p]);
  // Constant memory keeps the promise without anybody making it.
  Term exempt = term_or(t, term_not(t, alive), block_property(enc, PROPERTY_CONSTANT, at.block));
  require(ex, term_or(t, exempt, holds), "the source promises the same memory to be invariant");
  return at_entry;
}
