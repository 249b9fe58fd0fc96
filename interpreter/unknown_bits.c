// Which bits of an integer result another execution could change. The answer may include too many bits, but
// a result is marked as undef only where it is exactly that.
#include "interpreter/integers.h"

typedef struct Spread {
  const IntegerOp *op;
  mpz_t a, b, unknown_a, unknown_b;
  mpz_t unknown, scratch;
  bool exact; // undef operands give undef bits
  bool safe;  // no execution breaks a flag
  uint32_t symbol;
} Spread;

uint8_t inherited_marks(const Scalar *operand) {
  return (uint8_t)((operand->marks & MARK_MAYBE_POISON) |
                   (operand->marks & MARK_ANY_UNDEF ? MARK_MAYBE_UNDEF : 0));
}

static bool same_symbol(const Scalar *left, const Scalar *right) {
  return left->symbol && left->symbol == right->symbol;
}

// For `and`, a bit is open if it is open in one operand and not a known 0 in the other; `or` mirrors that.
static void spread_logic(Spread *spread, bool is_or) {
  if (is_or) {
    mpz_ior(spread->scratch, spread->a, spread->unknown_a);
    mpz_ior(spread->unknown, spread->b, spread->unknown_b);
    mpz_and(spread->scratch, spread->scratch, spread->unknown);
    spread->safe |= !mpz_sgn(spread->scratch);
    mpz_com(spread->a, spread->a);
    mpz_com(spread->b, spread->b);
  }
  mpz_ior(spread->a, spread->a, spread->unknown_a);
  mpz_ior(spread->b, spread->b, spread->unknown_b);
  mpz_ior(spread->unknown, spread->unknown_a, spread->unknown_b);
  mpz_and(spread->unknown, spread->unknown, spread->a);
  mpz_and(spread->unknown, spread->unknown, spread->b);
  spread->exact = true;
}

// Carries run upwards only.
static void spread_upwards(Spread *spread, mp_bitcnt_t known_low_bits) {
  mpz_set_si(spread->unknown, -1);
  mpz_mul_2exp(spread->unknown, spread->unknown, known_low_bits);
}

static mp_bitcnt_t lowest_set(const mpz_t number, uint32_t width) {
  return mpz_sgn(number) ? mpz_scan1(number, 0) : width;
}

static void spread_sum(Spread *spread) {
  const IntegerOp *op = spread->op;
  const Scalar *left = op->operands[0], *right = op->operands[1];
  if (op->op == IR_SUB && same_symbol(left, right)) {
    // Addresses within one object do not wrap, while a frozen value plus an offset may have.
    spread->safe |= left->symbol % 2 == 0 || scalar_same_bits(left, right, op->width);
    return;
  }
  if (!right->unknown) spread->symbol = left->symbol;
  if (!left->unknown && op->op == IR_ADD) spread->symbol = right->symbol;
  spread->exact =
      mpz_popcount(spread->unknown_a) == op->width || mpz_popcount(spread->unknown_b) == op->width;
  mpz_ior(spread->scratch, spread->unknown_a, spread->unknown_b);
  spread_upwards(spread, lowest_set(spread->scratch, op->width));
}

static void spread_product(Spread *spread) {
  uint32_t width = spread->op->width;
  mpz_ior(spread->a, spread->a, spread->unknown_a);
  mpz_ior(spread->b, spread->b, spread->unknown_b);
  mp_bitcnt_t from_a = lowest_set(spread->unknown_a, width) + lowest_set(spread->b, width);
  mp_bitcnt_t from_b = lowest_set(spread->unknown_b, width) + lowest_set(spread->a, width);
  spread_upwards(spread, from_a < from_b ? from_a : from_b);
}

// For operations that only move bits: the same operation, applied to the unknown ones.
static void spread_moved(ConcreteMachine *machine, Spread *spread) {
  IntegerOp op = *spread->op;
  Scalar mask = scalar_from_big(machine, spread->unknown_a, NULL, op.width);
  op.operands[0] = &mask;
  bool sign_known = !mpz_tstbit(spread->unknown_a, op.width - 1);
  if (!spread->safe && !(op.flags & IR_NSW)) spread->safe = integer_exact(&op, spread->unknown);
  op.flags = 0;
  integer_exact(&op, spread->unknown);
  spread->exact = sign_known || (op.op != IR_SEXT && op.op != IR_ASHR); // copies of a bit are not independent
}

static void spread_operation(ConcreteMachine *machine, Spread *spread) {
  const IntegerOp *op = spread->op;
  switch (op->op) {
  case IR_AND:
  case IR_NAND:
  case IR_OR: spread_logic(spread, op->op == IR_OR); return;
  case IR_XOR:
    if (same_symbol(op->operands[0], op->operands[1]) && !mpz_cmp(spread->a, spread->b)) return;
    mpz_ior(spread->unknown, spread->unknown_a, spread->unknown_b);
    spread->exact = true;
    return;
  case IR_ADD:
  case IR_SUB: spread_sum(spread); return;
  case IR_MUL: spread_product(spread); return;
  case IR_SHL:
  case IR_LSHR:
  case IR_ASHR:
  case IR_TRUNC:
  case IR_ZEXT:
  case IR_SEXT:
  case IR_BSWAP:
  case IR_BITREVERSE:
    if (!mpz_sgn(spread->unknown_b)) {
      spread_moved(machine, spread);
      return;
    }
    spread->safe = false; // the amount may be too large
    break;
  default: break;
  }
  spread_upwards(spread, 0);
}

Scalar integer_spread_unknown(ConcreteMachine *machine, const IntegerOp *op, const Scalar *result) {
  uint8_t marks = 0;
  bool any_unknown = false, all_undef = true;
  for (uint32_t i = 0; i < 3 && op->operands[i]; i++) {
    marks |= inherited_marks(op->operands[i]);
    any_unknown |= op->operands[i]->unknown != 0;
    if (op->operands[i]->unknown && !(op->operands[i]->marks & MARK_UNDEF)) all_undef = false;
  }
  Spread spread = {.op = op};
  spread.safe = !any_unknown || !(op->flags & (IR_NUW | IR_NSW | IR_EXACT | IR_DISJOINT | IR_NNEG));
  mpz_inits(spread.a, spread.b, spread.unknown_a, spread.unknown_b, spread.unknown, spread.scratch, NULL);
  scalar_to_big(spread.a, op->operands[0], op->width, false);
  scalar_unknown_to_big(spread.unknown_a, op->operands[0], op->width);
  if (op->operands[1]) {
    scalar_to_big(spread.b, op->operands[1], op->width, false);
    scalar_unknown_to_big(spread.unknown_b, op->operands[1], op->width);
  }
  if (any_unknown) spread_operation(machine, &spread);
  scalar_to_big(spread.scratch, result, op->result_width, false);
  Scalar value = scalar_from_big(machine, spread.scratch, spread.unknown, op->result_width);
  mpz_clears(spread.a, spread.b, spread.unknown_a, spread.unknown_b, spread.unknown, spread.scratch, NULL);

  value.symbol = spread.symbol;
  value.marks = (uint8_t)((marks & MARK_MAYBE_POISON) | (spread.safe ? 0 : MARK_MAYBE_POISON));
  if (value.unknown && (marks & MARK_MAYBE_UNDEF))
    value.marks |= spread.exact && all_undef ? MARK_UNDEF : MARK_MAYBE_UNDEF;
  return value;
}
