#include "encoder/semantics/pointers.h"

#include "encoder/memory/bounds.h"
#include "encoder/memory/outside.h"
#include "encoder/semantics/assumptions.h"
#include "encoder/semantics/integers.h"
#include "encoder/semantics/operands.h"
#include "encoder/semantics/overflow.h"
#include "encoder/state/effects.h"
#include "ir/claims.h"

// A GEP, part of the way through its indices.
typedef struct Walk {
  Term block, address, offset;
  Term moves;   // some index is not zero
  Term outside; // some step has left the block
  Term wraps;
} Walk;

static Term scaled_index(Executor *ex, const IrInst *inst, Term index, uint64_t scale, Term *wraps) {
  Terms *t = ex->t;
  Term narrow = term_sext(t, index, ex->enc->pointer_bits), factor = size_number(ex->enc, scale);
  for (uint32_t is_signed = 0; is_signed < 2; is_signed++) {
    if (!(inst->flags & (is_signed ? IR_NSW : IR_NUW))) continue;
    if (index->width > narrow->width)
      *wraps =
          term_or(t, *wraps, term_ne(t, (is_signed ? term_sext : term_zext)(t, narrow, index->width), index));
    *wraps = term_or(t, *wraps, overflows(t, IR_MUL, is_signed, narrow, factor));
  }
  return term_binary(t, TERM_MUL, narrow, factor);
}

// No block spans half the address space, so a step between two in-bounds addresses cannot wrap.
static void take_step(Executor *ex, const IrInst *inst, Walk *walk, Term step) {
  Terms *t = ex->t;
  Term next = term_add(t, walk->address, step), wraps = term_bool(t, false);
  if (inst->flags & IR_INBOUNDS) {
    walk->outside = term_or(t, walk->outside, term_not(t, in_bounds(ex->enc, walk->block, next)));
    if (inst->flags & IR_NUW) wraps = term_negative(t, step);
  } else {
    if (inst->flags & IR_NUW) wraps = overflows(t, IR_ADD, false, walk->address, step);
    if (inst->flags & IR_NSW) {
      Term address_wraps =
          term_xor(t, term_negative(t, step), overflows(t, IR_ADD, false, walk->address, step));
      wraps = term_or(t, wraps, term_or(t, address_wraps, overflows(t, IR_ADD, true, walk->offset, step)));
    }
    walk->offset = term_add(t, walk->offset, step);
  }
  walk->wraps = term_or(t, walk->wraps, wraps);
  walk->address = next;
}

static Value element_pointer_lane(Executor *ex, const IrInst *inst, uint32_t lane) {
  Terms *t = ex->t;
  Value base = lane_of(inst->operands[0]->type, operand(ex, inst->operands[0]), lane);
  Pointer from = pointer_of(t, base);
  Term never = term_bool(t, false), spoiled = never, vague = has_undef(t, base);
  Walk walk = {from.block, from.address, size_number(ex->enc, 0), never, never, never};
  for (uint32_t i = 0; i < inst->step_count; i++) {
    const IrGepStep *step = &inst->steps[i];
    Term bytes = size_number(ex->enc, step->scale), index = bytes;
    if (step->index) {
      Value value = lane_of(step->index->type, operand(ex, step->index), lane);
      spoiled = term_or(t, spoiled, is_poison(t, value));
      vague = term_or(t, vague, has_undef(t, value));
      index = bits_of(value);
      bytes = scaled_index(ex, inst, index, step->scale, &walk.wraps);
    }
    if (!is_true(walk.moves)) walk.moves = term_or(t, walk.moves, term_not(t, term_is_zero(t, index)));
    if (!is_zero(bytes)) take_step(ex, inst, &walk, bytes);
  }
  if ((inst->flags & IR_INBOUNDS) && !is_false(walk.moves))
    spoiled = term_or(
        t, spoiled,
        term_and(t, walk.moves,
                 term_or(t, walk.outside, term_not(t, in_bounds(ex->enc, from.block, from.address)))));
  spoiled = term_or(t, spoiled, walk.wraps);
  if (walk.address == from.address && vague == has_undef(t, base)) return with_poison(t, base, spoiled);
  bool follows_undef = ex->effects->covers_all_choices;
  if (follows_undef && (inst->flags & (IR_NUW | IR_NSW))) spoiled = term_or(t, spoiled, vague);
  Value result = pointer_value(t, (Pointer){walk.address, from.block, from.group},
                               term_or(t, spoiled, is_poison(t, base)));
  if (follows_undef) result.plane[PLANE_UNDEF] = term_sext(t, vague, ex->enc->pointer_bits);
  return result;
}

const Value *element_pointer(Executor *ex, const IrInst *inst) {
  Value *result = new_values(ex, inst->type);
  for (uint32_t i = 0; i < inst->type->scalar_count; i++) result[i] = element_pointer_lane(ex, inst, i);
  if (inst->flags & IR_INRANGE) declare_inrange(ex, inst, bits_of(*result));
  return result;
}

static Value regrouped(Executor *ex, Value pointer, bool is_launder) {
  pointer.plane[PLANE_GROUP] = term_repeat(ex->t, ex->effects->regroup(ex, is_launder), byte_count(pointer));
  return pointer;
}

// Changing the width makes it a computed integer.
static Value resized(Executor *ex, Value value, uint32_t width) {
  if (bits_of(value)->width == width) return value;
  Value result = integer_value(ex->t, term_zext(ex->t, bits_of(value), width), is_poison(ex->t, value));
  result.plane[PLANE_UNDEF] = term_zext(ex->t, value.plane[PLANE_UNDEF], width);
  return result;
}

Value pointer_operation(Executor *ex, const IrInst *inst, const IrType *type, const Value *operands) {
  Terms *t = ex->t;
  if (inst->op == IR_LAUNDER || inst->op == IR_STRIP)
    return regrouped(ex, operands[0], inst->op == IR_LAUNDER);
  if (inst->op == IR_INTTOPTR) return as_pointer(ex, resized(ex, operands[0], type->bits));
  if (inst->op == IR_PTRMASK) {
    Value masked =
        computed_value(ex, term_and(t, bits_of(operands[0]), term_zext(t, bits_of(operands[1]), type->bits)),
                       term_bool(t, false), false, 2, operands);
    masked.plane[PLANE_BLOCK] = operands[0].plane[PLANE_BLOCK];
    masked.plane[PLANE_GROUP] = operands[0].plane[PLANE_GROUP];
    return masked;
  }
  if (inst->block && inst->predicate != IR_ONLY_COUNTS)
    REPORT(ex, capture, operands[0],
           inst->op == IR_PTRTOINT ? IR_CAPTURE_ALL : IR_CAPTURE_ADDRESS | IR_CAPTURE_IS_NULL);
  if (inst->op == IR_PTRTOINT) return resized(ex, operands[0], type->bits);
  return computed_value(ex, bits_of(operands[0]), term_bool(t, false), false, 1, operands);
}
