#include "encoder/semantics/floats.h"

#include "encoder/semantics/integers.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"

#include <math.h>
#include <string.h>

enum { CLASS_NAN = 3, CLASS_INFINITY = 4 | 512 };

static const uint32_t EXPONENT_BITS[] = {[IR_HALF] = 5,    [IR_BFLOAT] = 8, [IR_SINGLE] = 8,
                                         [IR_DOUBLE] = 11, [IR_X87] = 15,   [IR_QUAD] = 15};

static const IrType *scalar_of(const IrType *type) {
  return type->scalar_count ? type->scalars[0].type : type;
}

static Term magnitude(Terms *t, Term bits) {
  return term_extract(t, bits, 0, bits->width - 1);
}

static Term with_sign(Terms *t, Term sign, Term bits) {
  return term_concat(t, sign, magnitude(t, bits));
}

Term float_in_classes(Terms *t, IrFloatFormat format, Term bits, uint32_t classes) {
  uint32_t exponent_width = EXPONENT_BITS[format], low = bits->width - 1 - exponent_width;
  uint32_t fraction_width = format == IR_X87 ? low - 1 : low; // x87 spells out the integer bit
  Term exponent = term_extract(t, bits, low, exponent_width),
       fraction_is_zero = term_is_zero(t, term_extract(t, bits, 0, fraction_width));
  Term sign = term_negative(t, bits), in_class[4];
  for (uint32_t i = 0; i < 4; i++) // infinity, normal, subnormal, zero
    in_class[i] =
        term_ite(t, sign, term_bool(t, classes >> (2 + i) & 1), term_bool(t, classes >> (9 - i) & 1));
  Term nan = term_ite(t, term_extract(t, bits, fraction_width - 1, 1), term_bool(t, classes & 2),
                      term_bool(t, classes & 1));
  Term finite = term_ite(t, term_is_zero(t, exponent),
                         term_ite(t, fraction_is_zero, in_class[3], in_class[2]), in_class[1]);
  return term_ite(t, term_eq(t, exponent, term_ones(t, exponent_width)),
                  term_ite(t, fraction_is_zero, in_class[0], nan), finite);
}

static Term ruled_out(Terms *t, const IrInst *inst, const IrType *type, Term bits) {
  uint32_t classes = (inst->flags & IR_NNAN ? CLASS_NAN : 0U) | (inst->flags & IR_NINF ? CLASS_INFINITY : 0U);
  return classes && type->kind == IR_FLOAT ? float_in_classes(t, type->format, bits, classes)
                                           : term_bool(t, false);
}

static Term compare_floats(Terms *t, IrFloatFormat format, uint32_t outcomes, Term x, Term y) {
  Term unordered =
      term_or(t, float_in_classes(t, format, x, CLASS_NAN), float_in_classes(t, format, y, CLASS_NAN));
  Term x_size = magnitude(t, x), y_size = magnitude(t, y), x_sign = term_negative(t, x),
       signs_differ = term_xor(t, x_sign, term_negative(t, y));
  Term equal = term_ite(t, signs_differ, term_and(t, term_is_zero(t, x_size), term_is_zero(t, y_size)),
                        term_eq(t, x_size, y_size));
  Term smaller =
      x_size->id < y_size->id ? term_ult(t, x_size, y_size) : term_not(t, term_ult(t, y_size, x_size));
  Term less = term_ite(t, signs_differ, x_sign, term_xor(t, x_sign, smaller));
  Term ordered =
      term_ite(t, equal, term_bool(t, outcomes & IR_EQUAL),
               term_ite(t, less, term_bool(t, outcomes & IR_LESS), term_bool(t, outcomes & IR_GREATER)));
  return term_ite(t, unordered, term_bool(t, outcomes & IR_UNORDERED), ordered);
}

// The host computes on float and double constants. A NaN's payload is the compiler's choice, so it is left
// open.
static bool host_value(const IrType *type, Term bits, double *value) {
  if (!is_constant(bits) || type->kind != IR_FLOAT ||
      (type->format != IR_SINGLE && type->format != IR_DOUBLE))
    return false;
  float single = 0;
  uint32_t word = (uint32_t)bits->words[0];
  memcpy(&single, &word, sizeof single);
  memcpy(value, bits->words, sizeof *value);
  if (type->format == IR_SINGLE) *value = single;
  return !isnan(*value);
}

// Rounding twice is harmless here: a double has more than twice a float's digits.
static Term host_bits(Terms *t, const IrType *type, double value) {
  if (isnan(value) || (type->format != IR_SINGLE && type->format != IR_DOUBLE)) return NULL;
  float single = (float)value;
  uint32_t word = 0;
  uint64_t wide = 0;
  memcpy(&word, &single, sizeof word);
  memcpy(&wide, &value, sizeof wide);
  return term_number(t, type->bits, type->format == IR_SINGLE ? word : wide);
}

// Of a constant that is a moderate power of two; otherwise null.
static Term exact_reciprocal(Terms *t, const IrType *type, Term bits) {
  enum { MAX_EXPONENT = 120 };
  double value = 0;
  int exponent = 0;
  bool is_power = host_value(type, bits, &value) && fabs(frexp(value, &exponent)) == 0.5;
  return is_power && exponent > -MAX_EXPONENT && exponent < MAX_EXPONENT ? host_bits(t, type, 1 / value)
                                                                         : NULL;
}

typedef struct FloatOperation {
  Executor *ex;
  IrOpcode op;
  const IrType *from, *to;
  uint32_t flags;
} FloatOperation;

static Term uninterpreted(const FloatOperation *f, const char *what, uint32_t width, Term x, Term y) {
  const TermSymbol *symbol =
      symbol_named(f->ex->enc, width, ROLE_PLAIN, 0, "%s.%s.%u.%u.%u.%u.%x", ir_opcode_name(f->op), what,
                   x->width, f->from->kind == IR_FLOAT ? f->from->format : 0, f->to->bits,
                   f->to->kind == IR_FLOAT ? f->to->format : 0, f->flags);
  return term_apply(f->ex->t, symbol, y ? 2 : 1, (Term[]){x, y});
}

static bool fits_integer(const FloatOperation *f, double value) {
  double limit = ldexp(1, (int)f->to->bits - (f->op == IR_FPTOSI));
  return trunc(value) < limit && trunc(value) >= (f->op == IR_FPTOSI ? -limit : 0);
}

static Term fold_on_host(const FloatOperation *f, Term x, Term y) {
  Terms *t = f->ex->t;
  double a = 0, b = 0;
  if (f->op == IR_SITOFP) {
    Term small = term_extract(t, x, 0, 53);
    return is_constant(x) && term_sext(t, small, x->width) == x
               ? host_bits(t, f->to, (double)signed_value(small))
               : NULL;
  }
  if (!host_value(f->from, x, &a) || (y && !host_value(f->from, y, &b))) return NULL;
  switch (f->op) {
  case IR_FADD: return host_bits(t, f->to, a + b);
  case IR_FMUL: return host_bits(t, f->to, a * b);
  case IR_FDIV: return b != 0 ? host_bits(t, f->to, a / b) : NULL;
  case IR_FPEXT:
  case IR_FPTRUNC: return host_bits(t, f->to, a);
  case IR_FPTOSI:
  case IR_FPTOUI:
    return fits_integer(f, a) && fabs(a) < 0x1p62 ? term_signed(t, f->to->bits, (int64_t)a) : NULL;
  default: return NULL;
  }
}

static Term leaf_result(void *context, Term x, Term y) {
  const FloatOperation *f = context;
  Term folded = f->flags ? NULL : fold_on_host(f, x, y);
  if (folded) return folded;
  bool swaps = y && (f->op == IR_FADD || f->op == IR_FMUL) && x->id > y->id;
  return uninterpreted(f, "bits", f->to->bits, swaps ? y : x, swaps ? x : y);
}

static Term leaf_out_of_range(void *context, Term x, Term unused) {
  (void)unused;
  const FloatOperation *f = context;
  double value = 0;
  return host_value(f->from, x, &value) ? term_bool(f->ex->t, !fits_integer(f, value))
                                        : uninterpreted(f, "out_of_range", 1, x, NULL);
}

static Term on_leaves(FloatOperation *f, Term x, Term y, LeafFunction function) {
  bool are_few =
      term_has_few_leaves(x) && (!y || !is_decision(y) || !is_decision(x)) && (!y || term_has_few_leaves(y));
  return are_few ? term_map(f->ex->t, x, y, function, f) : function(f, x, y);
}

static Term float_bits(FloatOperation *f, const IrInst *inst, Term x, Term y) {
  Terms *t = f->ex->t;
  switch (f->op) {
  case IR_FNEG: return with_sign(t, term_not(t, term_negative(t, x)), x);
  case IR_FABS: return with_sign(t, term_bool(t, false), x);
  case IR_COPYSIGN: return with_sign(t, term_negative(t, y), x);
  case IR_FCMP: return compare_floats(t, f->from->format, inst->predicate, x, y);
  case IR_IS_FPCLASS: return float_in_classes(t, f->from->format, x, (uint32_t)y->words[0]);
  case IR_FSUB:
    f->op = IR_FADD;
    return on_leaves(f, x, with_sign(t, term_not(t, term_negative(t, y)), y), leaf_result);
  case IR_FDIV: {
    Term reciprocal = exact_reciprocal(t, f->from, y);
    if (reciprocal) f->op = IR_FMUL;
    return on_leaves(f, x, reciprocal ? reciprocal : y, leaf_result);
  }
  case IR_UITOFP:
  case IR_SITOFP: // one function of the number itself, whatever its type
    x = (f->op == IR_SITOFP ? term_sext : term_zext)(t, x, (x->width > 64 ? x->width : 64) + 1);
    f->op = IR_SITOFP;
    return on_leaves(f, x, NULL, leaf_result);
  default: return on_leaves(f, x, inst->operand_count > 1 ? y : NULL, leaf_result);
  }
}

Value float_operation(Executor *ex, const IrInst *inst, const IrType *type, const Value *operands) {
  Terms *t = ex->t;
  FloatOperation f = {ex, inst->op, scalar_of(inst->operands[0]->type), type, inst->flags & IR_INEXACT_MATH};
  Term x = bits_of(operands[0]), y = bits_of(operands[inst->operand_count > 1]),
       bits = float_bits(&f, inst, x, y);
  bool is_exact = inst->op == IR_FNEG || inst->op == IR_FABS || inst->op == IR_COPYSIGN;
  if (is_exact && (inst->flags & IR_NSZ)) bits = uninterpreted(&f, "nsz", type->bits, bits, NULL);
  Term poison = term_or(t, ruled_out(t, inst, type, bits), ruled_out(t, inst, f.from, x));
  if (inst->op != IR_IS_FPCLASS) poison = term_or(t, poison, ruled_out(t, inst, f.from, y));
  if (inst->flags & IR_NNEG) poison = term_or(t, poison, term_negative(t, x));
  bool to_integer = inst->op == IR_FPTOSI || inst->op == IR_FPTOUI;
  if (to_integer) poison = term_or(t, poison, on_leaves(&f, x, NULL, leaf_out_of_range));
  return computed_value(ex, bits, poison, to_integer || (inst->flags & (IR_NNAN | IR_NINF | IR_NNEG)),
                        inst->operand_count, operands);
}

static Term breaks_flags(Executor *ex, const IrInst *inst, const IrType *type, Value value) {
  Term broken = ruled_out(ex->t, inst, type, bits_of(value));
  bool may_break = type->kind == IR_FLOAT && (inst->flags & (IR_NNAN | IR_NINF));
  return may_break ? term_or(ex->t, broken, may_be_undef(ex, value)) : broken;
}

// Of several lanes only some may be meant, so a run that may pick goes without this poison.
static Term arguments_break_flags(Executor *ex, const IrInst *call) {
  Term broken = term_bool(ex->t, false);
  for (uint32_t i = 0;
       i < call->operand_count && (ex->effects->covers_all_choices || call->type->scalar_count == 1); i++) {
    const IrType *type = call->operands[i]->type;
    for (uint32_t j = 0; j < type->scalar_count; j++)
      broken = term_or(ex->t, broken,
                       breaks_flags(ex, call, type->scalars[j].type, operand(ex, call->operands[i])[j]));
  }
  return broken;
}

Value with_float_flags(Executor *ex, const IrInst *inst, Value value) {
  const IrType *type = scalar_of(inst->type);
  if (type->kind != IR_FLOAT || bits_of(value)->width != type->bits) return value;
  value = with_poison(ex->t, value, breaks_flags(ex, inst, type, value));
  if (inst->op == IR_CALL) value = with_poison(ex->t, value, arguments_break_flags(ex, inst));
  if (!(inst->flags & (inst->op == IR_CALL ? IR_INEXACT_MATH : IR_NSZ))) return value;
  FloatOperation f = {ex, inst->op, type, type, inst->flags & IR_INEXACT_MATH};
  value.plane[PLANE_BITS] = uninterpreted(&f, "inexact", type->bits, bits_of(value), NULL);
  return value;
}

const Value *with_result_flags(Executor *ex, const Value *result) {
  const IrInst *inst = ex->inst;
  if (!(inst->flags & (IR_NNAN | IR_NINF | IR_INEXACT_MATH))) return result;
  Value *flagged = new_values(ex, inst->type);
  for (uint32_t i = 0; i < inst->type->scalar_count; i++) flagged[i] = with_float_flags(ex, inst, result[i]);
  return flagged;
}
