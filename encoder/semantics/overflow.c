#include "encoder/semantics/overflow.h"

Term wrapping(Terms *t, IrOpcode op, Term x, Term y) {
  return op == IR_SUB ? term_sub(t, x, y) : term_binary(t, op == IR_ADD ? TERM_ADD : TERM_MUL, x, y);
}

static Term sum_overflows(Terms *t, bool is_signed, Term x, Term y) {
  Term smallest = term_sign_bit(t, x->width), sum = term_add(t, x, y);
  if (!is_signed) return is_constant(y) ? term_ult(t, term_not(t, y), x) : term_ult(t, sum, x);
  if (is_constant(y))
    return is_true(term_negative(t, y)) ? term_slt(t, x, term_sub(t, smallest, y))
                                        : term_slt(t, term_sub(t, term_not(t, smallest), y), x);
  Term signs_differ = term_xor(t, term_negative(t, x), term_negative(t, y));
  return term_and_not(t, term_xor(t, term_negative(t, sum), term_negative(t, x)), signs_differ);
}

static Term difference_overflows(Terms *t, bool is_signed, Term x, Term y) {
  if (!is_signed) return term_ult(t, x, y);
  if (is_constant(y) && y != term_sign_bit(t, y->width))
    return sum_overflows(t, true, x, term_sub(t, term_number(t, y->width, 0), y));
  Term signs_differ = term_xor(t, term_negative(t, x), term_negative(t, y));
  return term_and(t, signs_differ, term_xor(t, term_negative(t, term_sub(t, x, y)), term_negative(t, x)));
}

static Term product_overflows(Terms *t, bool is_signed, Term x, Term y) {
  uint32_t width = x->width;
  if (is_zero(y)) return term_bool(t, false);
  if (is_constant(y) && !is_signed) return term_ult(t, term_binary(t, TERM_UDIV, term_ones(t, width), y), x);
  if (is_constant(y) && is_false(term_negative(t, y))) {
    Term smallest = term_sign_bit(t, width);
    return term_or(t, term_slt(t, x, term_binary(t, TERM_SDIV, smallest, y)),
                   term_slt(t, term_binary(t, TERM_SDIV, term_not(t, smallest), y), x));
  }
  Term (*extend)(Terms *, Term, uint32_t) = is_signed ? term_sext : term_zext;
  Term exact = term_binary(t, TERM_MUL, extend(t, x, 2 * width), extend(t, y, 2 * width));
  return term_ne(t, exact, extend(t, term_binary(t, TERM_MUL, x, y), 2 * width));
}

Term overflows(Terms *t, IrOpcode op, bool is_signed, Term x, Term y) {
  if (op == IR_SUB) return difference_overflows(t, is_signed, x, y);
  if (!is_constant(y) && (is_constant(x) || x->id > y->id)) return overflows(t, op, is_signed, y, x);
  return op == IR_ADD ? sum_overflows(t, is_signed, x, y) : product_overflows(t, is_signed, x, y);
}
