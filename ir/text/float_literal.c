// A literal becomes a bitcast of its bits, which the parser folds. Rounding is done on exact fractions, so
// the host's own formats play no part.
#include "ir/text/float_literal.h"

#include <gmp.h>
#include <stdlib.h>
#include <string.h>

struct FloatType {
  const char *name;
  unsigned bits;
  unsigned precision;    // with the leading bit; 0 for a format that is not one binary number
  bool has_explicit_one; // the leading bit is stored
  bool has_decimals;     // before LLVM 23
};

static const FloatType TYPES[] = {{"half", 16, 11, false, true},      {"bfloat", 16, 8, false, true},
                                  {"float", 32, 24, false, true},     {"double", 64, 53, false, true},
                                  {"x86_fp80", 80, 64, true, false},  {"fp128", 128, 113, false, false},
                                  {"ppc_fp128", 128, 0, false, false}};

static const char DECIMAL[] = "0123456789", HEXADECIMAL[] = "0123456789abcdefABCDEF";
enum { LARGEST_EXPONENT = 20000 }; // of ten or two; beyond it every format overflows or underflows

const FloatType *float_type_named(Token token) {
  for (size_t i = 0; i < COUNT_OF(TYPES); i++)
    if (token_is(token, TYPES[i].name)) return &TYPES[i];
  return NULL;
}

static bool is_sign(char c) {
  return c == '+' || c == '-';
}

static size_t special_length(const char *text) {
  size_t word = scan_word_length(text);
  if (word_list_has("inf qnan", text, word)) return word;
  if (!word_list_has("nan snan", text, word) || !starts_with(text + word, "(0x")) return 0;
  size_t digits = strspn(text + word + strlen("(0x"), HEXADECIMAL), length = word + strlen("(0x") + digits;
  return digits && text[length] == ')' ? length + 1 : 0;
}

size_t float_literal_length(const char *text) {
  if (*text == 'f')
    return starts_with(text, "f0x") ? strlen("f0x") + strspn(text + strlen("f0x"), HEXADECIMAL) : 0;
  const char *next = text + is_sign(*text);
  if (*next < '0' || *next > '9') return next > text && special_length(next) ? 1 + special_length(next) : 0;
  bool is_hex = starts_with(next, "0x");
  const char *digits = is_hex ? HEXADECIMAL : DECIMAL;
  if (is_hex) next += strlen("0x");
  next += strspn(next, digits);
  if (*next++ != '.') return 0;
  next += strspn(next, digits);
  if (*next && strchr(is_hex ? "pP" : "eE", *next)) {
    next += 1 + is_sign(next[1]);
    next += strspn(next, DECIMAL);
  }
  return (size_t)(next - text);
}

static unsigned stored_bits(const FloatType *type) {
  return type->precision - !type->has_explicit_one;
}

static unsigned long infinite_exponent(const FloatType *type) {
  return (1UL << (type->bits - 1 - stored_bits(type))) - 1;
}

// Turns a significand with its leading bit into the bits of the number, without the sign.
static void assemble(mpz_t bits, const FloatType *type, unsigned long biased_exponent) {
  if (!type->has_explicit_one) mpz_clrbit(bits, type->precision - 1);
  for (unsigned i = 0; biased_exponent >> i; i++)
    if (biased_exponent >> i & 1) mpz_setbit(bits, stored_bits(type) + i);
}

static bool special_bits(Arena *arena, mpz_t bits, const FloatType *type, const char *text) {
  const char *payload = strstr(text, "(0x");
  unsigned quiet_bit = type->precision - 2;
  if (payload) {
    payload += strlen("(0x");
    mpz_set_str(bits, arena_strndup(arena, payload, strspn(payload, HEXADECIMAL)), 16);
    if (mpz_sizeinbase(bits, 2) > quiet_bit || (*text == 's' && !mpz_sgn(bits))) return false;
  }
  if (*text == 'q' || *text == 'n') mpz_setbit(bits, quiet_bit);
  mpz_setbit(bits, type->precision - 1);
  assemble(bits, type, infinite_exponent(type));
  return true;
}

static bool read_fraction(Arena *arena, const char *text, mpz_t numerator, mpz_t denominator) {
  bool is_hex = starts_with(text, "0x");
  const char *alphabet = is_hex ? HEXADECIMAL : DECIMAL, *whole = is_hex ? text + strlen("0x") : text;
  const char *fraction = strchr(whole, '.') + 1, *end = fraction + strspn(fraction, alphabet);
  const char *digits =
      arena_printf(arena, "0%.*s%.*s", (int)(fraction - 1 - whole), whole, (int)(end - fraction), fraction);
  long exponent = *end ? strtol(end + 1, NULL, 10) : 0;
  if (exponent > LARGEST_EXPONENT || exponent < -LARGEST_EXPONENT) return false;
  exponent -= (end - fraction) * (is_hex ? 4 : 1);
  mpz_set_str(numerator, digits, is_hex ? 16 : 10);
  mpz_ui_pow_ui(denominator, is_hex ? 2 : 10, (unsigned long)labs(exponent));
  if (exponent > 0) {
    mpz_mul(numerator, numerator, denominator);
    mpz_set_ui(denominator, 1);
  }
  return true;
}

// Divides by 2^scale, to the nearest and ties to even. Returns whether nothing was lost.
static bool divide_rounding(mpz_t quotient, const mpz_t numerator, const mpz_t denominator, long scale) {
  mpz_t rest, divisor;
  mpz_inits(rest, divisor, NULL);
  mpz_mul_2exp(rest, numerator, scale < 0 ? (mp_bitcnt_t)-scale : 0);
  mpz_mul_2exp(divisor, denominator, scale > 0 ? (mp_bitcnt_t)scale : 0);
  mpz_fdiv_qr(quotient, rest, rest, divisor);
  bool exact = !mpz_sgn(rest);
  mpz_mul_2exp(rest, rest, 1);
  int against_half = mpz_cmp(rest, divisor);
  if (against_half > 0 || (against_half == 0 && mpz_odd_p(quotient))) mpz_add_ui(quotient, quotient, 1);
  mpz_clears(rest, divisor, NULL);
  return exact;
}

// LangRef, "Simple Constants": a literal may neither overflow nor underflow to zero.
static bool round_fraction(mpz_t bits, const FloatType *type, const mpz_t numerator, const mpz_t denominator,
                           bool *exact) {
  *exact = true;
  if (!mpz_sgn(numerator)) return true;
  long precision = type->precision, least_scale = 2 - (long)(infinite_exponent(type) / 2) - precision;
  long scale = (long)mpz_sizeinbase(numerator, 2) - (long)mpz_sizeinbase(denominator, 2) - precision;
  if (scale < least_scale) scale = least_scale;
  for (;; scale++) {
    *exact = divide_rounding(bits, numerator, denominator, scale);
    if (mpz_sizeinbase(bits, 2) <= type->precision) break;
  }
  unsigned long exponent =
      mpz_tstbit(bits, type->precision - 1) ? (unsigned long)(scale - least_scale + 1) : 0;
  if (!mpz_sgn(bits) || exponent >= infinite_exponent(type)) return false;
  assemble(bits, type, exponent);
  return true;
}

static bool needs_new_bits(Arena *arena, mpz_t bits, const FloatType *type, const char *literal) {
  if (*literal == 'f')
    return strlen(literal) == strlen("f0x") + type->bits / 4 &&
           !mpz_set_str(bits, literal + strlen("f0x"), 16);
  const char *text = literal + is_sign(*literal);
  bool is_special = special_length(text), was_valid = type->has_decimals && !starts_with(text, "0x"),
       exact = false;
  if (!type->precision || (was_valid && !is_special && string_equal(type->name, "double"))) return false;
  mpz_t numerator, denominator;
  mpz_inits(numerator, denominator, NULL);
  bool valid = is_special ? special_bits(arena, bits, type, text)
                          : read_fraction(arena, text, numerator, denominator) &&
                                round_fraction(bits, type, numerator, denominator, &exact);
  mpz_clears(numerator, denominator, NULL);
  if (*literal == '-') mpz_setbit(bits, type->bits - 1);
  return valid && !(was_valid && exact);
}

const char *float_literal_lower(Arena *arena, const FloatType *type, const char *literal, size_t length) {
  mpz_t bits;
  mpz_init(bits);
  const char *lowered = NULL;
  if (needs_new_bits(arena, bits, type, arena_strndup(arena, literal, length))) {
    char *digits = mpz_get_str(arena_alloc(arena, mpz_sizeinbase(bits, 16) + 2, 1), 16, bits);
    lowered = arena_printf(arena, "bitcast (i%u u0x%s to %s)", type->bits, digits, type->name);
  }
  mpz_clear(bits);
  return lowered;
}
