// icmp, and whether every execution gives the same answer.
#include "interpreter/integers.h"
#include "interpreter/memory.h"

typedef enum Fill { FILL_CONCRETE, FILL_LEAST, FILL_GREATEST } Fill;

// One word of the value, with its unknown bits filled in, and biased so that unsigned order applies.
static uint64_t ordered_word(const Scalar *value, uint32_t index, uint32_t width, bool is_signed, Fill fill) {
  uint64_t word = scalar_word(value, index), unknown = scalar_unknown_word(value, index);
  if (is_signed && index == (width - 1) / 64) word ^= UINT64_C(1) << ((width - 1) % 64);
  if (fill == FILL_CONCRETE) return word;
  return fill == FILL_LEAST ? word & ~unknown : word | unknown;
}

static bool holds(IrIntPredicate predicate, uint32_t width, const Scalar *left, Fill left_fill,
                  const Scalar *right, Fill right_fill) {
  int order = 0;
  for (uint32_t i = word_count(width); i-- && !order;) {
    uint64_t a = ordered_word(left, i, width, predicate >= IR_SGT, left_fill);
    uint64_t b = ordered_word(right, i, width, predicate >= IR_SGT, right_fill);
    order = (a > b) - (a < b);
  }
  switch (predicate) {
  case IR_EQ: return order == 0;
  case IR_NE: return order != 0;
  case IR_UGT:
  case IR_SGT: return order > 0;
  case IR_UGE:
  case IR_SGE: return order >= 0;
  case IR_ULT:
  case IR_SLT: return order < 0;
  default: return order <= 0;
  }
}

// The object whose address this value surely is, plus an offset from 0 to its size.
static const Object *addressed_object(const ConcreteMachine *machine, const Scalar *value, uint32_t width) {
  if (width != pointer_width(machine)) return NULL;
  const Object *object =
      value->unknown ? symbol_object(machine, value->symbol) : origin_object(value->origin);
  return object && value->bits - object->address <= object->size ? object : NULL;
}

static bool is_strictly_inside(const Object *object, const Scalar *value) {
  return value->bits - object->address < object->size;
}

// The linker may merge constants that have the same contents.
static bool may_be_merged(const Object *left, const Object *right) {
  if (!left || !right || left == right || !left->global || !right->global) return false;
  const IrGlobal *a = left->global, *b = right->global;
  return a->constant && b->constant && (a->unnamed_addr || b->unnamed_addr) && a->initializer &&
         b->initializer && a->initializer->hash == b->initializer->hash;
}

static bool is_known_zero(const Scalar *value, uint32_t width) {
  return !value->unknown && !scalar_saturated(value, width);
}

static bool addresses_decide(const ConcreteMachine *machine, IrIntPredicate predicate, uint32_t width,
                             const Scalar *left, const Scalar *right) {
  const Object *a = addressed_object(machine, left, width), *b = addressed_object(machine, right, width);
  if (predicate >= IR_SGT) return false;
  if (a && a == b) return true;
  if ((a && is_known_zero(right, width)) || (b && is_known_zero(left, width))) return true;
  if (predicate > IR_NE || !a || !b || !is_strictly_inside(a, left) || !is_strictly_inside(b, right))
    return false;
  // Only an object of the run's own can take the place of a dead one.
  return !may_be_merged(a, b) && !(a->dead && b->local) && !(b->dead && a->local);
}

// For a value that is known only to be positive or negative, such as the result of memcmp.
static bool sign_decides(IrIntPredicate predicate, uint32_t width, const Scalar *left, const Scalar *right) {
  if (!(left->marks & MARK_CLASS_KNOWN) || right->unknown || width > 64) return false;
  int64_t bound = sign_extend(right->bits, width);
  if (bound == 1) return predicate == IR_SLT || predicate == IR_SGE;
  return bound == 0 || (bound == -1 && (predicate == IR_SGT || predicate == IR_SLE));
}

static bool is_decided(const ConcreteMachine *machine, IrIntPredicate predicate, uint32_t width,
                       const Scalar *left, const Scalar *right) {
  if (left->symbol && left->symbol == right->symbol &&
      (predicate <= IR_NE || scalar_same_bits(left, right, width)))
    return true;
  if (addresses_decide(machine, predicate, width, left, right)) return true;
  if (sign_decides(predicate, width, left, right)) return true;
  if (predicate <= IR_NE) return scalar_surely_differs(left, right, width);
  return holds(predicate, width, left, FILL_LEAST, right, FILL_GREATEST) ==
         holds(predicate, width, left, FILL_GREATEST, right, FILL_LEAST);
}

static bool sign_bit(uint64_t word, uint32_t width) {
  return word >> ((width - 1) % 64) & 1;
}

static bool is_undef_or_known(const Scalar *value) {
  return !value->unknown || (value->marks & MARK_UNDEF);
}

Scalar integer_compare(ConcreteMachine *machine, IrIntPredicate predicate, uint32_t flags, uint32_t width,
                       const Scalar *left, const Scalar *right) {
  if (is_poison(left) || is_poison(right)) return scalar_poison();
  Scalar a = integer_use(machine, left, width), b = integer_use(machine, right, width);
  Scalar result = {.bits = holds(predicate, width, &a, FILL_CONCRETE, &b, FILL_CONCRETE)};
  result.marks = (a.marks | b.marks) & MARK_MAYBE_POISON;
  if (flags & IR_SAMESIGN) {
    uint32_t top = (width - 1) / 64;
    if (sign_bit(scalar_word(&a, top) ^ scalar_word(&b, top), width)) return scalar_poison();
    if (sign_bit(scalar_unknown_word(&a, top) | scalar_unknown_word(&b, top), width))
      result.marks |= MARK_MAYBE_POISON;
  }
  if (!a.unknown && !b.unknown) {
    result.unknown = may_be_merged(origin_object(a.origin), origin_object(b.origin));
  } else if (!is_decided(machine, predicate, width, &a, &b)) {
    result.unknown = 1;
    bool undef = is_undef_or_known(&a) && is_undef_or_known(&b);
    result.marks |= undef ? MARK_UNDEF : inherited_marks(&a) | inherited_marks(&b);
  }
  return result;
}
