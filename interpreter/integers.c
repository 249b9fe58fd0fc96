// Concrete integer results: the common instructions in machine words, and everything in GMP.
#include "interpreter/integers.h"

__extension__ typedef __int128 Signed128;
__extension__ typedef unsigned __int128 Unsigned128;

// The result of a wrapping instruction, given its mathematical value under each reading of the operands.
static bool narrow_wrap(const IntegerOp *op, Unsigned128 as_unsigned, Signed128 as_signed, uint64_t *result) {
  *result = (uint64_t)as_unsigned & low_bits(op->result_width);
  if ((op->flags & IR_NUW) && as_unsigned != *result) return false;
  return !(op->flags & IR_NSW) || as_signed == sign_extend(*result, op->result_width);
}

static bool has_narrow_path(const IntegerOp *op) {
  return op->width <= 64 && op->result_width <= 64 && op->op >= IR_ADD && op->op <= IR_SEXT;
}

// Returns false for poison. Division by zero and its overflow have been ruled out.
static bool narrow_exact(const IntegerOp *op, uint64_t *result) {
  uint64_t a = op->operands[0]->bits, b = op->operands[1] ? op->operands[1]->bits : 0;
  int64_t sa = sign_extend(a, op->width), sb = sign_extend(b, op->width);
  uint64_t mask = low_bits(op->result_width);
  bool exact = op->flags & IR_EXACT;
  if (op->op >= IR_SHL && op->op <= IR_ASHR && b >= op->width) return false;
  if (op->op >= IR_UDIV && op->op <= IR_SREM && b == 0) return false;
  switch (op->op) {
  case IR_ADD: return narrow_wrap(op, (Unsigned128)a + b, (Signed128)sa + sb, result);
  case IR_SUB: return narrow_wrap(op, (Unsigned128)a - b, (Signed128)sa - sb, result);
  case IR_MUL: return narrow_wrap(op, (Unsigned128)a * b, (Signed128)sa * sb, result);
  case IR_SHL: return narrow_wrap(op, (Unsigned128)a << b, (Signed128)sa * ((Signed128)1 << b), result);
  case IR_TRUNC: return narrow_wrap(op, a, sa, result);
  case IR_UDIV: *result = a / b; return !exact || a % b == 0;
  case IR_UREM: *result = a % b; return true;
  case IR_SDIV: *result = (uint64_t)(sa / sb) & mask; return !exact || sa % sb == 0;
  case IR_SREM: *result = (uint64_t)(sa % sb) & mask; return true;
  case IR_LSHR: *result = a >> b; return !exact || !(a & low_bits((uint32_t)b));
  case IR_ASHR: *result = (uint64_t)(sa >> b) & mask; return !exact || !(a & low_bits((uint32_t)b));
  case IR_AND: *result = a & b; return true;
  case IR_OR: *result = a | b; return !(op->flags & IR_DISJOINT) || !(a & b);
  case IR_XOR: *result = a ^ b; return true;
  case IR_ZEXT: *result = a; return !(op->flags & IR_NNEG) || sa >= 0;
  default: *result = (uint64_t)sa & mask; return true;
  }
}

static bool fits(const mpz_t number, uint32_t width, bool is_signed) {
  if (mpz_sgn(number) >= 0) return !mpz_sgn(number) || mpz_sizeinbase(number, 2) + is_signed <= width;
  return is_signed && mpz_scan0(number, width - 1) == ~(mp_bitcnt_t)0;
}

static void saturate(mpz_t number, uint32_t width, bool is_signed) {
  if (fits(number, width, is_signed)) return;
  bool negative = mpz_sgn(number) < 0;
  mpz_set_ui(number, 0);
  if (negative && !is_signed) return;
  mpz_setbit(number, width - is_signed);
  if (!negative) mpz_sub_ui(number, number, 1);
}

static bool reads_signed(IrOpcode op) {
  return op == IR_SDIV || op == IR_SREM || op == IR_ASHR || op == IR_SEXT || op == IR_SMIN || op == IR_SMAX ||
         op == IR_ABS || op == IR_SMULH || op == IR_SCMP || op == IR_SADD_SAT || op == IR_SSUB_SAT;
}

// Moves each unit of `unit` bits to the mirrored place.
static void reverse(mpz_t result, const mpz_t number, uint32_t width, uint32_t unit) {
  mpz_set_ui(result, 0);
  for (uint32_t bit = 0; bit < width; bit++)
    if (mpz_tstbit(number, bit)) mpz_setbit(result, width - unit - bit / unit * unit + bit % unit);
}

static void funnel_shift(const IntegerOp *op, mpz_t result, const mpz_t high, const mpz_t low) {
  scalar_to_big(result, op->operands[2], op->width, false);
  unsigned long amount = mpz_fdiv_ui(result, op->width);
  mpz_mul_2exp(result, high, op->width);
  mpz_ior(result, result, low);
  mpz_fdiv_q_2exp(result, result, op->op == IR_FSHL ? op->width - amount : amount);
}

static bool evaluate_intrinsic(const IntegerOp *op, mpz_t r, const mpz_t a, const mpz_t b) {
  bool zero = !mpz_sgn(a), poison_at_edge = op->flags & IR_NSW;
  switch (op->op) {
  case IR_SMIN:
  case IR_UMIN: mpz_set(r, mpz_cmp(a, b) < 0 ? a : b); return true;
  case IR_SMAX:
  case IR_UMAX: mpz_set(r, mpz_cmp(a, b) > 0 ? a : b); return true;
  case IR_ABS: mpz_abs(r, a); return !poison_at_edge || fits(r, op->width, true);
  case IR_SCMP:
  case IR_UCMP: mpz_set_si(r, (mpz_cmp(a, b) > 0) - (mpz_cmp(a, b) < 0)); return true;
  case IR_SMULH:
  case IR_UMULH:
    mpz_mul(r, a, b);
    mpz_fdiv_q_2exp(r, r, op->width);
    return true;
  case IR_CTPOP: mpz_set_ui(r, mpz_popcount(a)); return true;
  case IR_CTLZ: mpz_set_ui(r, op->width - (zero ? 0 : mpz_sizeinbase(a, 2))); return !zero || !poison_at_edge;
  case IR_CTTZ: mpz_set_ui(r, zero ? op->width : mpz_scan1(a, 0)); return !zero || !poison_at_edge;
  case IR_BSWAP: reverse(r, a, op->width, 8); return true;
  case IR_BITREVERSE: reverse(r, a, op->width, 1); return true;
  case IR_FSHL:
  case IR_FSHR: funnel_shift(op, r, a, b); return true;
  case IR_SADD_SAT:
  case IR_UADD_SAT: mpz_add(r, a, b); break;
  default: mpz_sub(r, a, b); break;
  }
  saturate(r, op->width, reads_signed(op->op));
  return true;
}

// The mathematical result, before it wraps.
static bool evaluate(const IntegerOp *op, mpz_t r, const mpz_t a, const mpz_t b) {
  bool exact = op->flags & IR_EXACT;
  uint64_t shift = op->operands[1] ? scalar_saturated(op->operands[1], op->width) : 0;
  if (op->op >= IR_SHL && op->op <= IR_ASHR && shift >= op->width) return false;
  switch (op->op) {
  case IR_ADD: mpz_add(r, a, b); return true;
  case IR_SUB: mpz_sub(r, a, b); return true;
  case IR_MUL: mpz_mul(r, a, b); return true;
  case IR_SHL: mpz_mul_2exp(r, a, shift); return true;
  case IR_UDIV:
  case IR_SDIV: mpz_tdiv_q(r, a, b); return !exact || mpz_divisible_p(a, b);
  case IR_UREM:
  case IR_SREM: mpz_tdiv_r(r, a, b); return true;
  case IR_LSHR:
  case IR_ASHR: mpz_fdiv_q_2exp(r, a, shift); return !exact || mpz_divisible_2exp_p(a, shift);
  case IR_AND: mpz_and(r, a, b); return true;
  case IR_XOR: mpz_xor(r, a, b); return true;
  case IR_OR:
    mpz_and(r, a, b);
    if ((op->flags & IR_DISJOINT) && mpz_sgn(r)) return false;
    mpz_ior(r, a, b);
    return true;
  case IR_NAND:
    mpz_and(r, a, b);
    mpz_com(r, r);
    return true;
  case IR_ZEXT: mpz_set(r, a); return !(op->flags & IR_NNEG) || !mpz_tstbit(a, op->width - 1);
  case IR_SEXT:
  case IR_TRUNC: mpz_set(r, a); return true;
  default: return evaluate_intrinsic(op, r, a, b);
  }
}

static bool evaluate_as(const IntegerOp *op, mpz_t result, bool is_signed) {
  mpz_t a, b;
  mpz_inits(a, b, NULL);
  scalar_to_big(a, op->operands[0], op->width, is_signed);
  if (op->operands[1]) scalar_to_big(b, op->operands[1], op->width, is_signed);
  bool defined = evaluate(op, result, a, b);
  mpz_clears(a, b, NULL);
  return defined;
}

bool integer_exact(const IntegerOp *op, mpz_t result) {
  if ((op->flags & IR_NSW) && op->op <= IR_TRUNC &&
      !(evaluate_as(op, result, true) && fits(result, op->result_width, true)))
    return false;
  if (!evaluate_as(op, result, reads_signed(op->op))) return false;
  return !(op->flags & IR_NUW) || fits(result, op->result_width, false);
}

static Scalar concrete_result(ConcreteMachine *machine, const IntegerOp *op) {
  Scalar result = {0};
  if (has_narrow_path(op)) return narrow_exact(op, &result.bits) ? result : scalar_poison();
  mpz_t exact;
  mpz_init(exact);
  result =
      integer_exact(op, exact) ? scalar_from_big(machine, exact, NULL, op->result_width) : scalar_poison();
  mpz_clear(exact);
  return result;
}

// Whether every word could be `fill`, and the top one `top`. Only the concrete bits count unless `maybe`.
static bool could_be(const Scalar *value, uint32_t width, uint64_t fill, uint64_t top, bool maybe) {
  uint32_t last = word_count(width) - 1;
  for (uint32_t i = 0; i <= last; i++) {
    uint64_t wanted = i == last ? top & low_bits(width - 64 * last) : fill;
    if ((scalar_word(value, i) ^ wanted) & ~(maybe ? scalar_unknown_word(value, i) : 0)) return false;
  }
  return true;
}

static const char *division_fault(const IntegerOp *op, bool maybe) {
  const Scalar *left = op->operands[0], *right = op->operands[1];
  uint8_t poison = maybe ? MARK_POISON | MARK_MAYBE_POISON : MARK_POISON;
  if (right->marks & poison) return "division by poison";
  if (could_be(right, op->width, 0, 0, maybe || (right->marks & MARK_UNDEF))) return "division by zero";
  if (!reads_signed(op->op) || !could_be(right, op->width, UINT64_MAX, UINT64_MAX, maybe)) return NULL;
  uint64_t sign = UINT64_C(1) << ((op->width - 1) % 64);
  bool least = (left->marks & poison) || could_be(left, op->width, 0, sign, maybe);
  return least ? "overflow in a signed division" : NULL;
}

static bool check_division(ConcreteMachine *machine, const IntegerOp *op) {
  const char *fault = division_fault(op, false);
  if (fault) return machine_undefined(machine, UNDEFINED_ARITHMETIC, fault);
  if (division_fault(op, true)) machine_doubt(machine, "a division that an open choice could break");
  return true;
}

// SROA rebuilds copied bytes with shifts, masks and ors, which spread poison and drop provenance.
static void note_rebuilding(ConcreteMachine *machine, const IntegerOp *op, const Scalar *operand) {
  if (op->op < IR_SHL || op->op > IR_ZEXT || op->width < 8) return;
  if (is_poison(operand) && (operand->bytes || (op->op == IR_OR && op->width > 8)))
    machine->rebuilt_poison = true;
  if ((operand->marks & MARK_AS_INTEGER) && (operand->origin || operand->bytes))
    machine->rebuilt_pointer = true;
}

Scalar integer_use(ConcreteMachine *machine, const Scalar *value, uint32_t width) {
  Scalar used = *value;
  if (!(value->marks & MARK_UNDEF)) return used;
  machine->made_choice = true;
  if (machine->random_choices && width <= 64)
    used.bits ^= random_next(&machine->choice_random) & value->unknown;
  return used;
}

Scalar integer_operate(ConcreteMachine *machine, const IntegerOp *given) {
  IntegerOp op = *given;
  Scalar used[3];
  bool certain = true, poison = false;
  for (uint32_t i = 0; i < 3 && op.operands[i]; i++) {
    const Scalar *operand = op.operands[i];
    if (operand->marks) note_rebuilding(machine, &op, operand);
    if (is_certain(operand)) continue;
    certain = false;
    poison |= is_poison(operand);
    used[i] = integer_use(machine, operand, op.width);
    op.operands[i] = &used[i];
  }
  if (op.op >= IR_UDIV && op.op <= IR_SREM && !check_division(machine, &op)) return scalar_poison();
  if (poison) return scalar_poison();
  Scalar result = concrete_result(machine, &op);
  return certain || is_poison(&result) ? result : integer_spread_unknown(machine, &op, &result);
}

Scalar integer_binary(ConcreteMachine *machine, IrOpcode op, uint32_t width, const Scalar *left,
                      const Scalar *right) {
  return integer_operate(machine, &(IntegerOp){op, 0, width, width, {left, right}});
}

Scalar integer_resize(ConcreteMachine *machine, const Scalar *value, uint32_t width, uint32_t result_width) {
  if (width == result_width) return *value;
  IrOpcode op = width < result_width ? IR_ZEXT : IR_TRUNC;
  return integer_operate(machine, &(IntegerOp){op, 0, width, result_width, {value}});
}

void integer_with_overflow(ConcreteMachine *machine, const IntegerOp *op, Scalar *value, Scalar *overflow) {
  static const IrOpcode plain[] = {IR_ADD, IR_SUB, IR_MUL};
  uint32_t variant = op->op - IR_SADD_OVERFLOW;
  Scalar left = integer_use(machine, op->operands[0], op->width);
  Scalar right = integer_use(machine, op->operands[1], op->width);
  uint8_t marks = inherited_marks(&left) | inherited_marks(&right);
  // Both results must come from one choice of the undef bits.
  if (left.marks & MARK_UNDEF) left.marks = inherited_marks(&left);
  if (right.marks & MARK_UNDEF) right.marks = inherited_marks(&right);
  *value = integer_binary(machine, plain[variant / 2], op->width, &left, &right);
  *overflow = scalar_poison();
  if (is_poison(value)) return;
  IntegerOp checked = {
      plain[variant / 2], variant % 2 ? IR_NUW : IR_NSW, op->width, op->width, {&left, &right}};
  Scalar exact = concrete_result(machine, &checked);
  *overflow = (Scalar){.bits = is_poison(&exact), .unknown = left.unknown || right.unknown, .marks = marks};
}
