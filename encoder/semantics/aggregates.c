#include "encoder/semantics/aggregates.h"

#include "encoder/memory/outside.h"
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

// Only a byte type can be cast to or from pointers, and its lanes then hold their provenance.
static const Value *cast_lanes(Executor *ex, const IrType *from, const Value *lanes, const IrType *to) {
  if (to->scalar_count == from->scalar_count) return lanes;
  Value *result = new_values(ex, to);
  const IrType *source = from->scalars[0].type, *lane = to->scalars[0].type;
  uint32_t size = (uint32_t)(lane->kind == IR_PTR ? lane : source)->size;
  for (uint32_t i = 0; i < to->scalar_count; i++)
    if (lane->kind == IR_PTR)
      result[i] = as_pointer(ex, value_join(ex->t, size, lanes + (size_t)i * size));
    else if (source->kind == IR_PTR)
      result[i] = value_slice(ex->t, lanes[i / size], i % size, 1);
    else
      result[i] = recut(ex, lanes, i * lane->bits, lane->bits);
  return result;
}

// LangRef: in a big-endian layout, a vector's first element is the most significant.
static const Value *least_significant_first(Executor *ex, const IrType *type, const Value *lanes) {
  if (!ex->enc->big_endian) return lanes;
  Value *reversed = new_values(ex, type);
  for (uint64_t i = 0; i < type->scalar_count; i++) reversed[i] = lanes[type->scalar_count - 1 - i];
  return reversed;
}

const Value *bitcast(Executor *ex, const IrInst *inst) {
  const IrType *from = inst->operands[0]->type;
  const Value *lanes = least_significant_first(ex, from, operand(ex, inst->operands[0]));
  return least_significant_first(ex, inst->type, cast_lanes(ex, from, lanes, inst->type));
}

// LangRef: a part that reaches past the end of the whole gives poison.
const Value *move_bytes(Executor *ex, const IrInst *inst) {
  bool inserts = inst->op == IR_BITINSERT;
  const IrType *whole = inst->operands[0]->type, *part = inserts ? inst->operands[1]->type : inst->type;
  uint64_t first = inst->operands[inst->operand_count - 1]->words[0] / 8;
  IrType bytes = *whole;
  bytes.count = bytes.scalar_count = part->size;
  const Value *lanes = operand(ex, inst->operands[0]);
  Value *result = new_values(ex, inst->type);
  if (first + part->size > whole->count) {
    for (uint32_t i = 0; i < inst->type->scalar_count; i++)
      result[i] = poison_value(ex->t, inst->type->scalars[i].type->bits);
    return result;
  }
  if (!inserts) return cast_lanes(ex, &bytes, lanes + first, part);
  memcpy(result, lanes, whole->count * sizeof(Value));
  memcpy(result + first, cast_lanes(ex, part, operand(ex, inst->operands[1]), &bytes),
         part->size * sizeof(Value));
  return result;
}

const Value *reduce_vector(Executor *ex, const IrInst *inst) {
  const Value *lanes = operand(ex, inst->operands[0]);
  Value result = lanes[0];
  for (uint32_t i = 1; i < inst->operands[0]->type->count; i++)
    result = integer_operation(ex, inst, inst->predicate, inst->type->bits, 2, (Value[]){result, lanes[i]});
  return one_value(ex, result);
}
