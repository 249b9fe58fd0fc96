#include "encoder/semantics/aggregates.h"

#include "encoder/semantics/integers.h"
#include "encoder/semantics/operands.h"

#include <string.h>

static Term is_lane(Terms *t, Value index, uint32_t lane) {
  uint32_t width = bits_of(index)->width > 32 ? bits_of(index)->width : 32;
  return term_eq(t, term_zext(t, bits_of(index), width), term_number(t, width, lane));
}

// An index that is poison, or that undef bits can put out of range, gives poison. We follow only one of the
// lanes that undef bits can pick, which is not enough to cover all choices.
static Term is_bad_index(Executor *ex, Value index, uint64_t count) {
  Terms *t = ex->t;
  Term largest = term_or(t, bits_of(index), index.plane[PLANE_UNDEF]);
  uint32_t width = bits_of(index)->width > 32 ? bits_of(index)->width : 32;
  Term beyond = term_ule(t, term_number(t, width, count), term_zext(t, largest, width));
  return term_or(t, term_or(t, beyond, is_poison(t, index)), may_be_undef(ex, index));
}

static void extract_element(Executor *ex, const IrInst *inst, const Value *vector, Value *result) {
  Value index = *operand(ex, inst->operands[1]);
  uint64_t count = inst->operands[0]->type->count;
  *result = vector[0];
  for (uint32_t i = 1; i < count; i++)
    *result = value_ite(ex->t, is_lane(ex->t, index, i), vector[i], *result);
  *result = with_poison(ex->t, *result, is_bad_index(ex, index, count));
}

static void insert_element(Executor *ex, const IrInst *inst, const Value *vector, Value *result) {
  Value element = *operand(ex, inst->operands[1]), index = *operand(ex, inst->operands[2]);
  for (uint32_t i = 0; i < inst->type->count; i++)
    result[i] = with_poison(ex->t, value_ite(ex->t, is_lane(ex->t, index, i), element, vector[i]),
                            is_bad_index(ex, index, inst->type->count));
}

static void shuffle(Executor *ex, const IrInst *inst, const Value *first, Value *result) {
  const Value *second = operand(ex, inst->operands[1]);
  int64_t count = (int64_t)inst->operands[0]->type->count;
  for (uint32_t i = 0; i < inst->type->count; i++) {
    int64_t lane = inst->mask[i];
    result[i] = lane < 0       ? poison_value(ex->t, inst->type->element->bits)
                : lane < count ? first[lane]
                               : second[lane - count];
  }
}

const Value *rearrange(Executor *ex, const IrInst *inst) {
  const Value *whole = operand(ex, inst->operands[0]);
  if (inst->op == IR_EXTRACTVALUE) return whole + inst->first_scalar;
  Value *result = new_values(ex, inst->type);
  if (inst->op == IR_INSERTVALUE) {
    memcpy(result, whole, inst->type->scalar_count * sizeof(Value));
    memcpy(result + inst->first_scalar, operand(ex, inst->operands[1]),
           inst->operands[1]->type->scalar_count * sizeof(Value));
  } else {
    (inst->op == IR_EXTRACTELEMENT  ? extract_element
     : inst->op == IR_INSERTELEMENT ? insert_element
                                    : shuffle)(ex, inst, whole, result);
  }
  return result;
}

// A lane of the result is poison if any lane that it takes bits from is.
static Value recut(Executor *ex, const Value *lanes, uint32_t low, uint32_t width) {
  Terms *t = ex->t;
  uint32_t lane_bits = bits_of(lanes[0])->width, first = low / lane_bits;
  Term bits = bits_of(lanes[first]), free = lanes[first].plane[PLANE_UNDEF],
       poison = is_poison(t, lanes[first]);
  for (uint32_t i = first + 1; i * lane_bits < low + width; i++) {
    bits = term_concat(t, bits_of(lanes[i]), bits);
    free = term_concat(t, lanes[i].plane[PLANE_UNDEF], free);
    poison = term_or(t, poison, is_poison(t, lanes[i]));
  }
  Value value = integer_value(t, term_extract(t, bits, low % lane_bits, width), poison);
  value.plane[PLANE_UNDEF] = term_extract(t, free, low % lane_bits, width);
  return value;
}

const Value *bitcast(Executor *ex, const IrInst *inst) {
  const Value *from = operand(ex, inst->operands[0]);
  if (inst->type->scalar_count == inst->operands[0]->type->scalar_count) return from;
  Value *result = new_values(ex, inst->type);
  uint32_t width = inst->type->scalars[0].type->bits;
  for (uint32_t i = 0; i < inst->type->scalar_count; i++) result[i] = recut(ex, from, i * width, width);
  return result;
}

const Value *reduce_vector(Executor *ex, const IrInst *inst) {
  const Value *lanes = operand(ex, inst->operands[0]);
  Value result = lanes[0];
  for (uint32_t i = 1; i < inst->operands[0]->type->count; i++)
    result = integer_operation(ex, inst, inst->predicate, inst->type->bits, 2, (Value[]){result, lanes[i]});
  return one_value(ex, result);
}
