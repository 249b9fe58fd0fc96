#include "encoder/semantics/integers.h"

#include "encoder/memory/bounds.h"
#include "encoder/semantics/bit_tricks.h"
#include "encoder/semantics/floats.h"
#include "encoder/semantics/operands.h"
#include "encoder/semantics/overflow.h"
#include "encoder/state/effects.h"

// The bits of a result, and where the operation itself makes it poison.
typedef struct Result {
  Term bits, poison;
} Result;

Value computed_value(Executor *ex, Term bits, Term poison, bool may_poison, uint32_t count,
                     const Value *operands) {
  Terms *t = ex->t;
  Term vague = term_bool(t, false);
  for (uint32_t i = 0; i < count; i++) {
    poison = term_or(t, poison, is_poison(t, operands[i]));
    vague = term_or(t, vague, may_be_undef(ex, operands[i]));
  }
  Value value = integer_value(t, bits, may_poison ? term_or(t, poison, vague) : poison);
  if (!is_false(vague)) value.plane[PLANE_UNDEF] = term_sext(t, vague, bits->width);
  return value;
}

static Result add_or_multiply(Terms *t, const IrInst *inst, IrOpcode op, Term x, Term y) {
  Result result = {wrapping(t, op, x, y), term_bool(t, false)};
  if (inst->flags & IR_NUW) result.poison = overflows(t, op, false, x, y);
  if (inst->flags & IR_NSW) result.poison = term_or(t, result.poison, overflows(t, op, true, x, y));
  return result;
}

static Result shift(Terms *t, const IrInst *inst, IrOpcode op, Term x, Term amount) {
  uint32_t width = x->width;
  Result result = {term_binary(t,
                               op == IR_SHL    ? TERM_SHL
                               : op == IR_LSHR ? TERM_LSHR
                                               : TERM_ASHR,
                               x, amount),
                   term_ult(t, term_number(t, width, width - 1), amount)};
  Term lost = term_bool(t, false);
  if (op == IR_SHL && is_constant(amount) && is_false(result.poison) && amount->words[0] + 1 < width)
    return add_or_multiply(t, inst, IR_MUL, x, term_binary(t, TERM_SHL, term_number(t, width, 1), amount));
  if (inst->flags & IR_NUW) lost = term_ne(t, term_binary(t, TERM_LSHR, result.bits, amount), x);
  if (inst->flags & IR_NSW)
    lost = term_or(t, lost, term_ne(t, term_binary(t, TERM_ASHR, result.bits, amount), x));
  if (inst->flags & IR_EXACT)
    lost = term_not(
        t,
        term_is_zero(t, term_and(t, x, term_not(t, term_binary(t, TERM_SHL, term_ones(t, width), amount)))));
  result.poison = term_or(t, result.poison, lost);
  return result;
}

// LangRef: dividing by zero or poison is undefined, and so is a signed overflow.
static Result divide(Executor *ex, const IrInst *inst, IrOpcode op, Value dividend, Value divisor) {
  Terms *t = ex->t;
  Term x = bits_of(dividend), y = bits_of(divisor);
  bool is_signed = op == IR_SDIV || op == IR_SREM;
  Term certain = term_and(t, y, term_not(t, divisor.plane[PLANE_UNDEF]));
  require(ex, term_not(t, term_or(t, is_poison(t, divisor), term_is_zero(t, certain))),
          "the target does not divide by zero");
  if (is_signed) {
    Term smallest = term_or(t, term_eq(t, x, term_sign_bit(t, x->width)), is_poison(t, dividend));
    smallest = term_or(t, smallest, may_be_undef(ex, dividend));
    require(
        ex,
        term_not(t, term_and(t, smallest,
                             term_eq(t, term_or(t, y, divisor.plane[PLANE_UNDEF]), term_ones(t, y->width)))),
        "the target's division does not overflow");
  }
  if (op == IR_UREM || op == IR_SREM)
    return (Result){term_binary(t, is_signed ? TERM_SREM : TERM_UREM, x, y), term_bool(t, false)};
  uint64_t small = is_constant(y) && y->width <= 64 && signed_value(y) > 0 ? y->words[0] : 0;
  if ((inst->flags & IR_EXACT) && small && !(small & (small - 1)))
    return shift(t, inst, is_signed ? IR_ASHR : IR_LSHR, x,
                 term_number(t, x->width, (uint64_t)__builtin_ctzll(small)));
  Result result = {term_binary(t, is_signed ? TERM_SDIV : TERM_UDIV, x, y), term_bool(t, false)};
  if (inst->flags & IR_EXACT)
    result.poison = term_not(t, term_is_zero(t, term_binary(t, is_signed ? TERM_SREM : TERM_UREM, x, y)));
  return result;
}

static Term compare_bits(Executor *ex, IrIntPredicate predicate, Term x, Term y) {
  Terms *t = ex->t;
  bool is_address = x->width == ex->enc->pointer_bits;
  switch (predicate) {
  case IR_EQ: return is_address ? addresses_equal(ex, x, y) : term_eq(t, x, y);
  case IR_NE: return term_not(t, compare_bits(ex, IR_EQ, x, y));
  case IR_ULT: return is_address ? address_below(ex->enc, x, y) : term_ult(t, x, y);
  case IR_SLT: return term_slt(t, x, y);
  case IR_UGT: return compare_bits(ex, IR_ULT, y, x);
  case IR_SGT: return compare_bits(ex, IR_SLT, y, x);
  case IR_UGE: return term_not(t, compare_bits(ex, IR_ULT, x, y));
  case IR_SGE: return term_not(t, compare_bits(ex, IR_SLT, x, y));
  case IR_ULE: return term_not(t, compare_bits(ex, IR_ULT, y, x));
  default: return term_not(t, compare_bits(ex, IR_SLT, y, x));
  }
}

static Result compare(Executor *ex, const IrInst *inst, const Value *operands) {
  Terms *t = ex->t;
  Term x = bits_of(operands[0]), y = bits_of(operands[1]);
  for (uint32_t i = 0; i < 2 && inst->block; i++) {
    bool tests_null =
        is_zero(bits_of(operands[!i])) && inst->predicate <= IR_ULE && !(inst->flags & IR_SAMESIGN);
    REPORT(ex, capture, operands[i], IR_CAPTURE_IS_NULL | (tests_null ? 0 : IR_CAPTURE_ADDRESS));
  }
  Result result = {compare_bits(ex, inst->predicate, x, y), term_bool(t, false)};
  if (inst->flags & IR_SAMESIGN) result.poison = term_xor(t, term_negative(t, x), term_negative(t, y));
  return result;
}

static Result resize(Terms *t, const IrInst *inst, IrOpcode op, Term x, uint32_t width) {
  Result result = {op == IR_SEXT ? term_sext(t, x, width) : term_zext(t, x, width), term_bool(t, false)};
  if (inst->flags & IR_NNEG) result.poison = term_negative(t, x);
  if (inst->flags & IR_NUW)
    result.poison = term_not(t, term_is_zero(t, term_extract(t, x, width, x->width - width)));
  if (inst->flags & IR_NSW)
    result.poison = term_or(t, result.poison, term_ne(t, term_sext(t, result.bits, x->width), x));
  return result;
}

static Result compute(Executor *ex, const IrInst *inst, IrOpcode op, uint32_t width, uint32_t count,
                      const Value *operands) {
  Terms *t = ex->t;
  Term x = bits_of(operands[0]), y = bits_of(operands[count > 1]), never = term_bool(t, false);
  if (op >= IR_ADD && op <= IR_MUL) return add_or_multiply(t, inst, op, x, y);
  if (op >= IR_UDIV && op <= IR_SREM) return divide(ex, inst, op, operands[0], operands[1]);
  if (op >= IR_SHL && op <= IR_ASHR) return shift(t, inst, op, x, y);
  if (op >= IR_TRUNC && op <= IR_SEXT) return resize(t, inst, op, x, width);
  switch (op) {
  case IR_ICMP: return compare(ex, inst, operands);
  case IR_AND: return (Result){term_and(t, x, y), never};
  case IR_NAND: return (Result){term_not(t, term_and(t, x, y)), never};
  case IR_XOR: return (Result){term_xor(t, x, y), never};
  case IR_OR:
    return (Result){term_or(t, x, y),
                    inst->flags & IR_DISJOINT ? term_not(t, term_is_zero(t, term_and(t, x, y))) : never};
  case IR_ABS:
    return (Result){bit_trick(ex, op, width, x, y, y),
                    term_and(t, y, term_eq(t, x, term_sign_bit(t, width)))};
  case IR_CTLZ:
  case IR_CTTZ: return (Result){bit_trick(ex, op, width, x, y, y), term_and(t, y, term_is_zero(t, x))};
  default: return (Result){bit_trick(ex, op, width, x, y, bits_of(operands[count - 1])), never};
  }
}

// Which bits of the result are free, for the operations that keep them independent. Null for the others.
static Term free_bits(Terms *t, const IrInst *inst, IrOpcode op, uint32_t width, uint32_t count,
                      const Value *operands) {
  Term x = bits_of(operands[0]), y = bits_of(operands[count > 1]);
  Term x_free = operands[0].plane[PLANE_UNDEF], y_free = operands[count > 1].plane[PLANE_UNDEF];
  if (op == IR_OR) x = term_not(t, x), y = term_not(t, y);
  switch (op) {
  case IR_AND:
  case IR_OR: return term_or(t, term_and(t, x_free, term_or(t, y, y_free)), term_and(t, y_free, x));
  case IR_XOR: return term_or(t, x_free, y_free);
  case IR_TRUNC:
  case IR_ZEXT: return term_zext(t, x_free, width);
  case IR_SHL:
  case IR_LSHR:
    return is_zero(y_free) ? term_binary(t, op == IR_SHL ? TERM_SHL : TERM_LSHR, x_free, y) : NULL;
  case IR_ICMP:
    return inst->predicate <= IR_NE && (is_ones(x_free) || is_ones(y_free)) ? term_bool(t, true) : NULL;
  case IR_ADD:
  case IR_SUB: return is_ones(x_free) || is_ones(y_free) ? term_ones(t, width) : NULL;
  default: return NULL;
  }
}

// A count of elements, scaled up again, is the pointer difference that an exact shift made it from. The two
// differ only where the product is poison.
static Term without_exact_shift(Terms *t, Value product) {
  Term bits = bits_of(product);
  if (bits->kind != TERM_CONCAT || bits->arity != 2 || !is_zero(bits->args[1])) return bits;
  Term high = bits->args[0];
  uint32_t shifted = bits->args[1]->width;
  if (high->kind != TERM_EXTRACT || high->low != shifted || high->args[0]->width != bits->width) return bits;
  Term is_exact = term_is_zero(t, term_extract(t, high->args[0], 0, shifted));
  return is_true(term_or(t, is_exact, is_poison(t, product))) ? high->args[0] : bits;
}

Value integer_operation(Executor *ex, const IrInst *inst, IrOpcode op, uint32_t width, uint32_t count,
                        const Value *operands) {
  Result result = compute(ex, inst, op, width, count, operands);
  bool is_shift = op >= IR_SHL && op <= IR_ASHR, has_free_bits = false;
  bool may_poison = (inst->flags & (IR_NUW | IR_NSW | IR_EXACT | IR_DISJOINT | IR_NNEG | IR_SAMESIGN)) ||
                    (is_shift && !is_zero(operands[1].plane[PLANE_UNDEF])) ||
                    ((op == IR_ABS || op == IR_CTLZ || op == IR_CTTZ) && !is_false(bits_of(operands[1])));
  Value value = computed_value(ex, result.bits, result.poison, may_poison, count, operands);
  for (uint32_t i = 0; i < count; i++) has_free_bits |= !is_zero(operands[i].plane[PLANE_UNDEF]);
  Term free = has_free_bits ? free_bits(ex->t, inst, op, width, count, operands) : NULL;
  if (free) value.plane[PLANE_UNDEF] = free;
  if (!has_free_bits && (op == IR_MUL || op == IR_SHL))
    value.plane[PLANE_BITS] = without_exact_shift(ex->t, value);
  return value;
}

Value select_value(Executor *ex, const IrInst *inst, Value condition, Value then, Value otherwise) {
  Terms *t = ex->t;
  Value chosen = value_ite(t, bits_of(condition), then, otherwise);
  Term vague = may_be_undef(ex, condition);
  if (!is_false(vague)) {
    Value either = with_poison(t, undef_value(t, bits_of(then)->width),
                               term_or(t, is_poison(t, then), is_poison(t, otherwise)));
    chosen = value_ite(t, term_and_not(t, vague, value_same_leaves(t, then, otherwise)), either, chosen);
  }
  return with_float_flags(ex, inst, with_poison(t, chosen, is_poison(t, condition)));
}

const Value *with_overflow(Executor *ex, const IrInst *inst) {
  uint32_t which = inst->op - IR_SADD_OVERFLOW, lanes = (uint32_t)inst->operands[0]->type->scalar_count;
  IrOpcode op = IR_ADD + which / 2;
  const Value *xs = operand(ex, inst->operands[0]), *ys = operand(ex, inst->operands[1]);
  Value *result = new_values(ex, inst->type);
  for (uint32_t i = 0; i < lanes; i++) {
    Term x = bits_of(xs[i]), y = bits_of(ys[i]), never = term_bool(ex->t, false);
    result[i] = computed_value(ex, wrapping(ex->t, op, x, y), never, false, 2, (Value[]){xs[i], ys[i]});
    result[lanes + i] = computed_value(ex, overflows(ex->t, op, which % 2 == 0, x, y), never, false, 2,
                                       (Value[]){xs[i], ys[i]});
  }
  return result;
}
