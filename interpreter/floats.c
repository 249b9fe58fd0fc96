#include "interpreter/floats.h"

#include "interpreter/integers.h"

enum {
  CLASS_SIGNALLING_NAN = 1,
  CLASS_QUIET_NAN = 2,
  CLASS_NAN = 3,
  CLASS_INFINITE = 0x204,
  CLASS_ZERO = 0x60,
};

typedef struct Format {
  uint32_t exponent_bits, fraction_bits;
  bool explicit_one; // x87 stores the leading bit
} Format;

static const Format FORMATS[] = {
    [IR_HALF] = {5, 10, false},    [IR_BFLOAT] = {8, 7, false}, [IR_SINGLE] = {8, 23, false},
    [IR_DOUBLE] = {11, 52, false}, [IR_X87] = {15, 63, true},   [IR_QUAD] = {15, 112, false},
};

typedef enum RealKind { REAL_FINITE, REAL_INFINITE, REAL_NAN } RealKind;

typedef struct Real {
  RealKind kind;
  bool negative; // also of a zero
  mpq_t value;
} Real;

static uint64_t bit_field(const Scalar *value, uint32_t start, uint32_t length) {
  return scalar_word(value, start / 64) >> (start % 64) & low_bits(length);
}

static uint64_t exponent_field(const Format *format, const Scalar *value) {
  return bit_field(value, format->fraction_bits + format->explicit_one, format->exponent_bits);
}

uint32_t float_class(const IrType *type, const Scalar *value) {
  const Format *format = &FORMATS[type->format];
  uint32_t fraction_bits = format->fraction_bits;
  uint64_t exponent = exponent_field(format, value);
  bool fraction =
      bit_field(value, 0, fraction_bits) || (fraction_bits > 64 && bit_field(value, 64, fraction_bits - 64));
  bool top = exponent == low_bits(format->exponent_bits);
  if (top && fraction) return bit_field(value, fraction_bits - 1, 1) ? CLASS_QUIET_NAN : CLASS_SIGNALLING_NAN;
  uint32_t magnitude = top ? 3 : exponent ? 2 : fraction;
  return bit_field(value, type->bits - 1, 1) ? 0x20U >> magnitude : 0x40U << magnitude;
}

static void scale(mpq_t value, long power) {
  if (power >= 0)
    mpq_mul_2exp(value, value, (mp_bitcnt_t)power);
  else
    mpq_div_2exp(value, value, (mp_bitcnt_t)-power);
}

static long bias(const Format *format) {
  return (long)low_bits(format->exponent_bits - 1);
}

static void decode(Real *real, const IrType *type, const Scalar *value) {
  const Format *format = &FORMATS[type->format];
  uint32_t class = float_class(type, value);
  real->negative = bit_field(value, type->bits - 1, 1);
  real->kind = class & CLASS_NAN ? REAL_NAN : class & CLASS_INFINITE ? REAL_INFINITE : REAL_FINITE;
  if (real->kind != REAL_FINITE) return;
  long exponent = (long)exponent_field(format, value);
  mpz_ptr digits = mpq_numref(real->value);
  scalar_to_big(digits, value, type->bits, false);
  mpz_fdiv_r_2exp(digits, digits, format->fraction_bits);
  if (exponent) mpz_setbit(digits, format->fraction_bits);
  if (real->negative) mpz_neg(digits, digits);
  scale(real->value, (exponent ? exponent : 1) - bias(format) - (long)format->fraction_bits);
}

// Rounds a positive fraction to the bits of its exponent and fraction fields, without an explicit one.
static void round_magnitude(mpz_t fields, mpq_t value, const Format *format) {
  long exponent = (long)mpz_sizeinbase(mpq_numref(value), 2) - (long)mpz_sizeinbase(mpq_denref(value), 2);
  scale(value, -exponent);
  long wanted = mpq_cmp_ui(value, 1, 1) < 0 ? exponent - 1 : exponent;
  if (wanted < 1 - bias(format)) wanted = 1 - bias(format);
  scale(value, exponent - wanted + (long)format->fraction_bits);
  mpz_ptr rest = mpq_numref(value);
  mpz_fdiv_qr(fields, rest, rest, mpq_denref(value));
  mpz_mul_2exp(rest, rest, 1);
  int half = mpz_cmp(rest, mpq_denref(value));
  if (half > 0 || (half == 0 && mpz_odd_p(fields))) mpz_add_ui(fields, fields, 1);
  // The leading one adds 1 to the exponent field, and so does a carry out of the fraction.
  mpz_set_si(rest, wanted + bias(format) - 1);
  mpz_mul_2exp(rest, rest, format->fraction_bits);
  mpz_add(fields, fields, rest);
}

static void insert_explicit_one(mpz_t fields, const Format *format) {
  uint64_t fraction = mpz_get_ui(fields) & low_bits(format->fraction_bits);
  mpz_fdiv_q_2exp(fields, fields, format->fraction_bits);
  bool normal = mpz_sgn(fields);
  mpz_mul_2exp(fields, fields, format->fraction_bits + 1);
  mpz_add_ui(fields, fields, fraction | (uint64_t)normal << format->fraction_bits);
}

// A NaN's sign and payload are open. Destroys `real`.
static Scalar encode(ConcreteMachine *machine, const IrType *type, Real *real) {
  const Format *format = &FORMATS[type->format];
  mpz_t fields, infinity;
  mpz_init(fields);
  mpz_init_set_ui(infinity, low_bits(format->exponent_bits));
  mpz_mul_2exp(infinity, infinity, format->fraction_bits);
  mpq_abs(real->value, real->value);
  if (real->kind == REAL_FINITE && mpq_sgn(real->value)) round_magnitude(fields, real->value, format);
  if (real->kind != REAL_FINITE || mpz_cmp(fields, infinity) > 0) mpz_set(fields, infinity);
  if (real->kind == REAL_NAN) mpz_setbit(fields, format->fraction_bits - 1);
  if (format->explicit_one) {
    insert_explicit_one(fields, format);
    insert_explicit_one(infinity, format);
  }
  if (real->negative && real->kind != REAL_NAN) mpz_setbit(fields, type->bits - 1);
  mpz_com(infinity, infinity);
  Scalar result = scalar_from_big(machine, fields, real->kind == REAL_NAN ? infinity : NULL, type->bits);
  mpz_clears(fields, infinity, NULL);
  if (real->kind == REAL_NAN) {
    result.marks = MARK_CLASS_KNOWN;
    result.symbol = machine_new_symbol(machine);
  }
  return result;
}

static bool is_zero(const Real *real) {
  return real->kind == REAL_FINITE && !mpq_sgn(real->value);
}

// These leave their result in `a`. Neither operand is a NaN.
static void add(Real *a, const Real *b) {
  if (b->kind == REAL_INFINITE) {
    a->kind = a->kind == REAL_INFINITE && a->negative != b->negative ? REAL_NAN : REAL_INFINITE;
    a->negative = b->negative;
  } else if (a->kind == REAL_FINITE) {
    mpq_add(a->value, a->value, b->value);
    a->negative = is_zero(a) ? a->negative && b->negative : mpq_sgn(a->value) < 0;
  }
}

static void multiply(Real *a, const Real *b) {
  a->negative ^= b->negative;
  if (a->kind == REAL_INFINITE || b->kind == REAL_INFINITE)
    a->kind = is_zero(a) || is_zero(b) ? REAL_NAN : REAL_INFINITE;
  else
    mpq_mul(a->value, a->value, b->value);
}

static void invert(Real *real) {
  if (real->kind == REAL_INFINITE)
    real->kind = REAL_FINITE;
  else if (is_zero(real))
    real->kind = REAL_INFINITE;
  else
    mpq_inv(real->value, real->value);
}

static void take_remainder(Real *a, Real *b) {
  if (a->kind == REAL_INFINITE || is_zero(b)) a->kind = REAL_NAN;
  if (a->kind == REAL_NAN || b->kind == REAL_INFINITE) return;
  mpq_div(a->value, a->value, b->value);
  mpz_tdiv_r(mpq_numref(a->value), mpq_numref(a->value), mpq_denref(a->value));
  mpq_canonicalize(a->value);
  mpq_mul(a->value, a->value, b->value);
}

static void arithmetic(IrOpcode op, Real *a, Real *b) {
  if (b->kind == REAL_NAN) a->kind = REAL_NAN;
  if (a->kind == REAL_NAN) return;
  if (op == IR_FSUB) {
    b->negative = !b->negative;
    mpq_neg(b->value, b->value);
  }
  if (op == IR_FDIV) invert(b);
  if (op == IR_FADD || op == IR_FSUB) add(a, b);
  if (op == IR_FMUL || op == IR_FDIV) multiply(a, b);
  if (op == IR_FREM) take_remainder(a, b);
}

static int infinite_sign(const Real *real) {
  return real->kind != REAL_INFINITE ? 0 : real->negative ? -1 : 1;
}

static IrFloatPredicate relation(const Real *a, const Real *b) {
  if (a->kind == REAL_NAN || b->kind == REAL_NAN) return IR_UNORDERED;
  int order = infinite_sign(a) - infinite_sign(b);
  if (!order) order = mpq_cmp(a->value, b->value);
  return order < 0 ? IR_LESS : order > 0 ? IR_GREATER : IR_EQUAL;
}

static Scalar to_integer(ConcreteMachine *machine, Real *real, uint32_t width, bool is_signed) {
  if (real->kind != REAL_FINITE) return scalar_poison();
  mpz_ptr whole = mpq_numref(real->value), wrapped = mpq_denref(real->value);
  mpz_tdiv_q(whole, whole, wrapped);
  Scalar result = scalar_from_big(machine, whole, NULL, width);
  scalar_to_big(wrapped, &result, width, is_signed);
  return mpz_cmp(whole, wrapped) ? scalar_poison() : result;
}

static Scalar compute(ConcreteMachine *machine, IrOpcode op, const IrInst *inst, const IrType *from,
                      const IrType *to, const Scalar *left, const Scalar *right) {
  Real a = {0}, b = {0};
  mpq_inits(a.value, b.value, NULL);
  if (from->kind == IR_FLOAT) {
    decode(&a, from, left);
  } else {
    scalar_to_big(mpq_numref(a.value), left, from->bits, op == IR_SITOFP || (inst->flags & IR_NNEG));
    a.negative = mpq_sgn(a.value) < 0;
  }
  if (right) decode(&b, from, right);
  if (right && op != IR_FCMP) arithmetic(op, &a, &b);
  Scalar result;
  if (op == IR_FCMP)
    result = (Scalar){.bits = (inst->predicate & relation(&a, &b)) != 0};
  else if (to->kind == IR_INT)
    result = to_integer(machine, &a, to->bits, op == IR_FPTOSI);
  else
    result = op == IR_UITOFP && a.negative ? scalar_poison() : encode(machine, to, &a);
  mpq_clears(a.value, b.value, NULL);
  return result;
}

// fneg, fabs and copysign touch the sign bit alone.
static Scalar change_sign(ConcreteMachine *machine, IrOpcode op, uint32_t width, const Scalar *left,
                          const Scalar *right) {
  uint64_t words[2] = {0};
  words[(width - 1) / 64] = UINT64_C(1) << ((width - 1) % 64);
  Scalar sign = scalar_from_words(machine, words, width);
  Scalar flip = op == IR_FNEG   ? sign
                : op == IR_FABS ? *left
                                : integer_binary(machine, IR_XOR, width, left, right);
  flip = integer_binary(machine, IR_AND, width, &flip, &sign);
  Scalar result = integer_binary(machine, IR_XOR, width, left, &flip);
  if (op != IR_FNEG && (result.marks & MARK_UNDEF)) result.marks = inherited_marks(&result);
  if (left->marks & MARK_CLASS_KNOWN) {
    result.marks |= MARK_CLASS_KNOWN;
    result.symbol = machine_new_symbol(machine);
  }
  return result;
}

// x87 has encodings that are no IEEE number, on which hardware and LLVM's folding disagree.
static bool is_vague(const IrType *type, const Scalar *value) {
  if (type->kind != IR_FLOAT) return value->unknown;
  const Format *format = &FORMATS[type->format];
  if (format->explicit_one && bit_field(value, 63, 1) != (exponent_field(format, value) != 0)) return true;
  return value->unknown && !((value->marks & MARK_CLASS_KNOWN) && (float_class(type, value) & CLASS_NAN));
}

Scalar float_apply_flags(ConcreteMachine *machine, uint32_t flags, const IrType *type, const Scalar *value) {
  if (type->kind != IR_FLOAT || is_poison(value)) return *value;
  uint32_t class = float_class(type, value);
  uint32_t banned = (flags & IR_NNAN ? CLASS_NAN : 0U) | (flags & IR_NINF ? CLASS_INFINITE : 0U);
  if (class & banned) return scalar_poison();
  Scalar result = *value;
  if ((flags & IR_NSZ) && (class & CLASS_ZERO))
    result = scalar_opened(machine, value, type->bits, inherited_marks(value));
  if (banned && is_vague(type, value)) result.marks |= MARK_MAYBE_POISON;
  return result;
}

static Scalar test_class(const IrType *type, const Scalar *value, uint64_t mask) {
  bool kind_of_nan_matters = value->unknown && (mask & CLASS_NAN) && (mask & CLASS_NAN) != CLASS_NAN;
  return (Scalar){.bits = (float_class(type, value) & mask) != 0,
                  .unknown = is_vague(type, value) || kind_of_nan_matters,
                  .marks = inherited_marks(value)};
}

Scalar float_operate(ConcreteMachine *machine, IrOpcode op, const IrInst *inst, const IrType *from,
                     const IrType *to, const Scalar *left, const Scalar *right) {
  if (op == IR_IS_FPCLASS) return is_poison(left) ? *left : test_class(from, left, right->bits);
  uint32_t flags = op == IR_FCMP ? inst->flags & (IR_NNAN | IR_NINF) : inst->flags;
  Scalar a = float_apply_flags(machine, flags, from, left);
  Scalar b = right ? float_apply_flags(machine, flags, from, right) : a;
  if (is_poison(&a) || is_poison(&b)) return scalar_poison();
  bool inexact = flags & IR_INEXACT_MATH & ~(uint32_t)IR_NSZ;
  Scalar result;
  if (op == IR_FNEG || op == IR_FABS || op == IR_COPYSIGN) {
    result = change_sign(machine, op, from->bits, &a, &b);
  } else {
    result = compute(machine, op, inst, from, to, &a, right ? &b : NULL);
    inexact |= is_vague(from, &a) || is_vague(from, &b);
    if (!is_poison(&result)) result.marks |= (a.marks | b.marks) & MARK_MAYBE_POISON;
  }
  if (inexact && !is_poison(&result)) {
    bool may_fail = (flags & (IR_NNAN | IR_NINF | IR_NNEG)) || op == IR_FPTOSI || op == IR_FPTOUI;
    uint8_t marks = inherited_marks(&a) | inherited_marks(&b);
    result = scalar_opened(machine, &result, to->bits, may_fail ? marks | MARK_MAYBE_POISON : marks);
  }
  return float_apply_flags(machine, flags, to, &result);
}
