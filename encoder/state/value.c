#include "encoder/state/value.h"

#include <assert.h>
#include <string.h>

// Longer joins are done in halves.
enum { JOIN_BATCH = 32 };

uint32_t lane_width(Plane plane) {
  return plane <= PLANE_UNDEF ? 8 : plane == PLANE_BLOCK || plane == PLANE_GROUP ? ID_BITS : 1;
}

uint32_t byte_count(Value value) {
  return value.plane[PLANE_POISON]->width;
}

Value pointer_value(Terms *t, Pointer pointer, Term poison) {
  uint32_t width = pointer.address->width, bytes = (width + 7) / 8;
  return (Value){{pointer.address, term_number(t, width, 0), term_repeat(t, poison, bytes),
                  term_repeat(t, pointer.block, bytes), term_repeat(t, pointer.group, bytes),
                  term_number(t, bytes, 0)}};
}

Value integer_value(Terms *t, Term bits, Term poison) {
  return pointer_value(
      t, (Pointer){bits, term_number(t, ID_BITS, INTEGER_BLOCK), term_number(t, ID_BITS, FIRST_GROUP)},
      poison);
}

Value zero_value(Terms *t, uint32_t width) {
  Pointer null = {term_number(t, width, 0), term_number(t, ID_BITS, NULL_BLOCK),
                  term_number(t, ID_BITS, FIRST_GROUP)};
  return pointer_value(t, null, term_bool(t, false));
}

Value undef_value(Terms *t, uint32_t width) {
  Value value = zero_value(t, width);
  value.plane[PLANE_UNDEF] = term_ones(t, width);
  return value;
}

Value poison_value(Terms *t, uint32_t width) {
  return with_poison(t, zero_value(t, width), term_bool(t, true));
}

Term bits_of(Value value) {
  return value.plane[PLANE_BITS];
}

static Term leaf_is_set(void *context, Term x, Term unused) {
  (void)unused;
  return term_not(context, term_is_zero(context, x));
}

Term is_poison(Terms *t, Value value) {
  return term_map(t, value.plane[PLANE_POISON], NULL, leaf_is_set, t);
}

Term has_undef(Terms *t, Value value) {
  return term_map(t, value.plane[PLANE_UNDEF], NULL, leaf_is_set, t);
}

Pointer pointer_of(Terms *t, Value value) {
  return (Pointer){bits_of(value), term_extract(t, value.plane[PLANE_BLOCK], 0, ID_BITS),
                   term_extract(t, value.plane[PLANE_GROUP], 0, ID_BITS)};
}

Value with_poison(Terms *t, Value value, Term condition) {
  if (!is_false(condition))
    value.plane[PLANE_POISON] =
        term_ite(t, condition, term_ones(t, byte_count(value)), value.plane[PLANE_POISON]);
  return value;
}

Value value_ite(Terms *t, Term condition, Value then, Value otherwise) {
  for (Plane p = 0; p < PLANE_COUNT; p++)
    then.plane[p] = term_ite(t, condition, then.plane[p], otherwise.plane[p]);
  return then;
}

Value value_restrict(Terms *t, Value value, Term care) {
  for (Plane p = 0; p < PLANE_COUNT; p++) value.plane[p] = term_restrict(t, value.plane[p], care);
  return value;
}

bool value_identical(Value x, Value y) {
  return memcmp(x.plane, y.plane, sizeof x.plane) == 0;
}

static Term leaf_is_same(void *context, Term x, Term y) {
  return term_bool(context, x == y);
}

Term same_leaves(Terms *t, Term x, Term y) {
  return x == y ? term_bool(t, true) : term_map(t, x, y, leaf_is_same, t);
}

Term value_same_leaves(Terms *t, Value x, Value y) {
  Term same = term_bool(t, true);
  for (Plane p = 0; p < PLANE_INTEGER; p++) same = term_and(t, same, same_leaves(t, x.plane[p], y.plane[p]));
  return same;
}

Value value_slice(Terms *t, Value value, uint32_t first, uint32_t count) {
  for (Plane p = 0; p < PLANE_COUNT; p++)
    value.plane[p] = term_extract(t, value.plane[p], first * lane_width(p), count * lane_width(p));
  return value;
}

Value value_join(Terms *t, uint32_t count, const Value *lowest_first) {
  assert(count > 0);
  if (count > JOIN_BATCH)
    return value_join(t, 2,
                      (Value[]){value_join(t, count / 2, lowest_first),
                                value_join(t, count - count / 2, lowest_first + count / 2)});
  Value joined;
  for (Plane p = 0; p < PLANE_COUNT; p++) {
    Term pieces[JOIN_BATCH];
    for (uint32_t i = 0; i < count; i++) pieces[count - 1 - i] = lowest_first[i].plane[p];
    joined.plane[p] = term_concat_all(t, count, pieces);
  }
  return joined;
}

Value value_reverse(Terms *t, Value value) {
  uint32_t count = byte_count(value);
  if (count == 1) return value;
  return value_join(t, 2,
                    (Value[]){value_reverse(t, value_slice(t, value, count / 2, count - count / 2)),
                              value_reverse(t, value_slice(t, value, 0, count / 2))});
}

Value value_repeat(Terms *t, Value value, uint32_t times) {
  for (Plane p = 0; p < PLANE_COUNT; p++) value.plane[p] = term_repeat(t, value.plane[p], times);
  return value;
}

// LangRef, "store": the bits that pad a type to whole bytes are unspecified.
Value value_in_memory(Terms *t, Value value, bool as_integer) {
  uint32_t bytes = byte_count(value), padding = 8 * bytes - bits_of(value)->width;
  if (padding) {
    value.plane[PLANE_BITS] = term_zext(t, bits_of(value), 8 * bytes);
    value.plane[PLANE_UNDEF] = term_concat(t, term_ones(t, padding), value.plane[PLANE_UNDEF]);
  }
  value.plane[PLANE_INTEGER] = term_signed(t, bytes, as_integer ? -1 : 0);
  return value;
}

Value value_in_register(Terms *t, Value bytes, uint32_t width) {
  bytes.plane[PLANE_BITS] = term_extract(t, bits_of(bytes), 0, width);
  bytes.plane[PLANE_UNDEF] = term_extract(t, bytes.plane[PLANE_UNDEF], 0, width);
  bytes.plane[PLANE_INTEGER] = term_number(t, byte_count(bytes), 0);
  return bytes;
}
