#include "encoder/semantics/bit_tricks.h"

#include "encoder/semantics/overflow.h"

static Term less(Terms *t, bool is_signed, Term x, Term y) {
  return is_signed ? term_slt(t, x, y) : term_ult(t, x, y);
}

static Term extreme(Terms *t, IrOpcode op, Term x, Term y) {
  if (!is_constant(y) && (is_constant(x) || x->id > y->id)) return extreme(t, op, y, x);
  Term x_is_less = less(t, op == IR_SMIN || op == IR_SMAX, x, y);
  return op == IR_SMIN || op == IR_UMIN ? term_ite(t, x_is_less, x, y) : term_ite(t, x_is_less, y, x);
}

static Term three_way(Terms *t, bool is_signed, uint32_t width, Term x, Term y) {
  return term_ite(t, less(t, is_signed, x, y), term_ones(t, width),
                  term_zext(t, less(t, is_signed, y, x), width));
}

static Term count_ones(Terms *t, Term x) {
  if (x->width == 1) return x;
  uint32_t half = x->width / 2, width = 32 - (uint32_t)__builtin_clz(x->width);
  Term low = count_ones(t, term_extract(t, x, 0, half)),
       high = count_ones(t, term_extract(t, x, half, x->width - half));
  return term_add(t, term_zext(t, low, width), term_zext(t, high, width));
}

// A binary search, whose steps are the digits of the count. Sealing keeps their cases from multiplying.
static Term count_zeros(Terms *t, Term x, bool leading) {
  uint32_t width = x->width, padded = 1;
  while (padded < width) padded *= 2;
  Term rest = x, count = term_bool(t, false);
  if (padded > width)
    rest = leading ? term_concat(t, x, term_number(t, padded - width, 0)) : term_zext(t, x, padded);
  for (uint32_t half = padded / 2; half > 0; half /= 2) {
    Term near = term_extract(t, rest, leading ? half : 0, half),
         far = term_extract(t, rest, leading ? 0 : half, half);
    Term skips = term_is_zero(t, near);
    count = term_seal(t, term_concat(t, count, skips));
    rest = term_seal(t, term_ite(t, skips, far, near));
  }
  return term_ite(t, term_is_zero(t, x), term_number(t, width, width), term_zext(t, count, width));
}

static Term reversed(Executor *ex, Term x, uint32_t unit) {
  uint32_t count = x->width / unit;
  Term *pieces = NEW_ARRAY(ex->arena, Term, count);
  for (uint32_t i = 0; i < count; i++) pieces[i] = term_extract(ex->t, x, i * unit, unit);
  return term_concat_all(ex->t, count, pieces);
}

static Term funnel_shift(Terms *t, bool left, Term high, Term low, Term amount) {
  uint32_t width = high->width;
  Term wide_amount = term_binary(t, TERM_UREM, amount, term_number(t, width, width));
  Term shifted = term_binary(t, left ? TERM_SHL : TERM_LSHR, term_concat(t, high, low),
                             term_zext(t, width > 1 ? wide_amount : term_bool(t, false), 2 * width));
  return term_extract(t, shifted, left ? width : 0, width);
}

static Term saturated(Terms *t, IrOpcode op, bool is_signed, Term x, Term y) {
  Term smallest = term_sign_bit(t, x->width);
  Term limit = is_signed ? term_ite(t, term_negative(t, x), smallest, term_not(t, smallest))
                         : term_signed(t, x->width, op == IR_ADD ? -1 : 0);
  return term_ite(t, overflows(t, op, is_signed, x, y), limit, wrapping(t, op, x, y));
}

static Term upper_product(Terms *t, bool is_signed, Term x, Term y) {
  Term (*extend)(Terms *, Term, uint32_t) = is_signed ? term_sext : term_zext;
  uint32_t width = x->width;
  return term_extract(t, term_binary(t, TERM_MUL, extend(t, x, 2 * width), extend(t, y, 2 * width)), width,
                      width);
}

Term bit_trick(Executor *ex, IrOpcode op, uint32_t width, Term x, Term y, Term z) {
  Terms *t = ex->t;
  if (op >= IR_SMIN && op <= IR_UMAX) return extreme(t, op, x, y);
  if (op >= IR_SADD_SAT && op <= IR_USUB_SAT)
    return saturated(t, op <= IR_UADD_SAT ? IR_ADD : IR_SUB, op == IR_SADD_SAT || op == IR_SSUB_SAT, x, y);
  switch (op) {
  case IR_ABS: return term_ite(t, term_negative(t, x), term_sub(t, term_number(t, width, 0), x), x);
  case IR_SCMP:
  case IR_UCMP: return three_way(t, op == IR_SCMP, width, x, y);
  case IR_SMULH:
  case IR_UMULH: return upper_product(t, op == IR_SMULH, x, y);
  case IR_CTPOP: return term_zext(t, count_ones(t, x), width);
  case IR_CTLZ:
  case IR_CTTZ: return count_zeros(t, x, op == IR_CTLZ);
  case IR_BSWAP:
  case IR_BITREVERSE: return reversed(ex, x, op == IR_BSWAP ? 8 : 1);
  case IR_FSHL:
  case IR_FSHR: return funnel_shift(t, op == IR_FSHL, x, y, z);
  default: give_up(ex->enc, PROOF_UNSUPPORTED, "%s", ir_opcode_name(op));
  }
}
