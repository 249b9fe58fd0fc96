#include "interpreter/operations.h"

#include "interpreter/choices.h"
#include "interpreter/floats.h"
#include "interpreter/integers.h"
#include "interpreter/memory.h"
#include "interpreter/pointers.h"

#include <string.h>

uint32_t operation_type_id(const IrGlobal *type_info) {
  return type_info ? (uint32_t)(hash_mix(0, hash_string(type_info->name)) % (INT32_MAX - 1)) + 2 : 1;
}

const IrGlobal *operation_type_info(const IrValue *operand) {
  while (operand->kind == IR_EXPRESSION) operand = operand->inst->operands[0];
  return operand->kind == IR_ADDRESS ? operand->global : NULL;
}

// `value`, in a place where an open choice could have put any of `others`.
static Scalar one_of(ConcreteMachine *machine, const Scalar *value, uint32_t width, uint8_t marks,
                     const Scalar *others, uint64_t count) {
  if (is_poison(value)) return *value;
  for (uint64_t i = 0; i < count; i++)
    marks |= inherited_marks(&others[i]) | (is_poison(&others[i]) ? MARK_MAYBE_POISON : 0);
  return scalar_opened(machine, value, width, marks | inherited_marks(value));
}

static bool is_same_value(const Scalar *left, const Scalar *right, uint32_t width) {
  return !((left->marks | right->marks) & (MARK_POISON | MARK_ILL_DEFINED)) &&
         left->origin == right->origin && scalar_same_bits(left, right, width) &&
         (left->symbol ? left->symbol == right->symbol : !left->unknown && !right->unknown);
}

static Scalar select_lane(ConcreteMachine *machine, const Scalar *condition, const Scalar *yes,
                          const Scalar *no, uint32_t width) {
  if (is_poison(condition)) return scalar_poison();
  bool taken = integer_use(machine, condition, 1).bits;
  Scalar result = taken ? *yes : *no;
  if (condition->unknown && !is_same_value(yes, no, width))
    return one_of(machine, &result, width, inherited_marks(condition), taken ? no : yes, 1);
  if (condition->marks & MARK_MAYBE_POISON) {
    result.marks |= MARK_MAYBE_POISON;
    result.bytes = NULL;
  }
  return result;
}

static void evaluate_select(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                            Scalar *result) {
  bool per_lane = inst->operands[0]->type->kind == IR_VECTOR;
  Scalar condition = integer_use(machine, operands[0], 1); // one choice of undef serves all lanes
  if (condition.marks & MARK_UNDEF) condition.marks = inherited_marks(&condition);
  for (uint64_t i = 0; i < inst->type->scalar_count; i++) {
    const IrType *type = inst->type->scalars[i].type;
    result[i] = select_lane(machine, per_lane ? &operands[0][i] : &condition, &operands[1][i],
                            &operands[2][i], type->bits);
    if (inst->flags) result[i] = float_apply_flags(machine, inst->flags, type, &result[i]);
  }
}

// extractelement and insertelement.
static void evaluate_element(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                             Scalar *result) {
  const IrType *vector = inst->operands[0]->type;
  uint32_t last = inst->operand_count - 1;
  const Scalar *index = operands[last];
  uint64_t position = scalar_saturated(index, inst->operands[last]->type->bits);
  for (uint64_t i = 0; i < inst->type->scalar_count; i++) {
    if (is_poison(index) || position >= vector->count)
      result[i] = scalar_poison();
    else if (inst->op == IR_EXTRACTELEMENT)
      result[i] = operands[0][position];
    else
      result[i] = i == position ? *operands[1] : operands[0][i];
    if (is_certain(index)) continue;
    bool picks_a_lane =
        inst->op == IR_EXTRACTELEMENT && !index->wide && (index->bits | index->unknown) < vector->count;
    uint8_t marks = picks_a_lane ? inherited_marks(index) : MARK_MAYBE_POISON | MARK_MAYBE_UNDEF;
    result[i] = one_of(machine, &result[i], vector->element->bits, marks, operands[0], vector->count);
  }
}

static void evaluate_shuffle(const IrInst *inst, const Scalar *const *operands, Scalar *result) {
  uint64_t count = inst->operands[0]->type->count;
  for (uint64_t i = 0; i < inst->type->count; i++) {
    uint64_t pick = (uint64_t)inst->mask[i];
    result[i] = inst->mask[i] < 0 ? scalar_poison() : operands[pick / count][pick % count];
  }
}

static Scalar evaluate_reduce(ConcreteMachine *machine, const IrInst *inst, const Scalar *lanes) {
  Scalar result = lanes[0];
  for (uint64_t i = 1; i < inst->operands[0]->type->count; i++)
    result = integer_binary(machine, (IrOpcode)inst->predicate, inst->type->bits, &result, &lanes[i]);
  return result;
}

// The answer may always be "unknown", or anything from there to the true size.
static Scalar evaluate_object_size(ConcreteMachine *machine, const IrInst *inst,
                                   const Scalar *const *operands) {
  Scalar unknown_size = {.bits = operands[1]->bits ? 0 : low_bits(inst->type->bits)};
  return scalar_opened(machine, &unknown_size, inst->type->bits,
                       is_poison(operands[0]) ? MARK_MAYBE_POISON : 0);
}

static Scalar evaluate_integer(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                               uint32_t lane) {
  IntegerOp op = {
      inst->op, inst->flags, lane_type(inst->operands[0]->type)->bits, lane_type(inst->type)->bits, {0}};
  uint32_t count = inst->operand_count;
  if (inst->op == IR_ABS || inst->op == IR_CTLZ || inst->op == IR_CTTZ)
    op.flags = operands[--count]->bits ? IR_NSW : 0;
  for (uint32_t i = 0; i < count; i++) op.operands[i] = &operands[i][lane];
  return integer_operate(machine, &op);
}

static Scalar evaluate_lane(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                            uint32_t lane) {
  const IrType *first = inst->operands[0]->type, *from = lane_type(first), *to = lane_type(inst->type);
  const Scalar *left = &operands[0][first->kind == IR_VECTOR ? lane : 0], *right = NULL;
  if (inst->operand_count > 1) right = &operands[1][inst->operands[1]->type->kind == IR_VECTOR ? lane : 0];
  switch (inst->op) {
  case IR_GEP: return pointer_gep(machine, inst, left, lane);
  case IR_ICMP:
    return integer_compare(machine, (IrIntPredicate)inst->predicate, inst->flags, from->bits, left, right);
  case IR_PTRTOINT:
  case IR_PTRTOADDR: return pointer_to_integer(machine, left, to->bits, inst->op == IR_PTRTOINT);
  case IR_INTTOPTR: return pointer_from_integer(machine, left, from->bits);
  case IR_PTRMASK: return pointer_mask(machine, left, right);
  case IR_LAUNDER: return pointer_launder(machine, inst, left);
  case IR_STRIP: return pointer_strip(machine, left);
  case IR_EXPECT:
  case IR_THREADLOCAL_ADDRESS: return *left;
  default: break;
  }
  if (from->kind == IR_FLOAT || to->kind == IR_FLOAT)
    return float_operate(machine, inst->op, inst, from, to, left, right);
  return evaluate_integer(machine, inst, operands, lane);
}

static void evaluate_with_overflow(ConcreteMachine *machine, const IrInst *inst,
                                   const Scalar *const *operands, Scalar *result) {
  const IrType *type = inst->operands[0]->type;
  uint32_t width = lane_type(type)->bits;
  for (uint64_t i = 0; i < type->scalar_count; i++)
    integer_with_overflow(machine,
                          &(IntegerOp){inst->op, 0, width, width, {&operands[0][i], &operands[1][i]}},
                          &result[i], &result[type->scalar_count + i]);
}

static bool has_pointer_lanes(const IrType *type) {
  return lane_type(type)->kind == IR_PTR;
}

// A byte type becomes a pointer, and the reverse, as it would on a trip through memory.
static void evaluate_cast(ConcreteMachine *machine, const IrType *from, const Scalar *value, const IrType *to,
                          Scalar *result) {
  if (has_pointer_lanes(from) == has_pointer_lanes(to)) {
    value_bitcast(machine, from, value, to, result);
    return;
  }
  Byte *bytes = machine_alloc(machine, from->size * sizeof *bytes);
  value_to_bytes(machine, from, value, bytes);
  value_from_bytes(machine, to, bytes, result);
  for (uint64_t i = 0; has_pointer_lanes(to) && i < to->scalar_count; i++)
    if (!result[i].origin) result[i] = pointer_from_integer(machine, &result[i], lane_type(to)->bits);
}

// bitextract and bitinsert.
static void evaluate_byte_part(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                               Scalar *result) {
  const IrType *whole = inst->operands[0]->type;
  const IrType *part = inst->op == IR_BITEXTRACT ? inst->type : inst->operands[1]->type;
  uint64_t start = operands[inst->operand_count - 1]->bits / 8;
  IrType window = *whole;
  window.count = window.scalar_count = window.size = part->size;
  if (start + part->size > whole->count) {
    for (uint64_t i = 0; i < inst->type->scalar_count; i++) result[i] = scalar_poison();
  } else if (inst->op == IR_BITEXTRACT) {
    evaluate_cast(machine, &window, operands[0] + start, part, result);
  } else {
    memcpy(result, operands[0], whole->count * sizeof *result);
    evaluate_cast(machine, part, operands[1], &window, result + start);
  }
}

void operation_evaluate(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                        Scalar *result) {
  uint64_t count = inst->type->scalar_count;
  switch (inst->op) {
  case IR_SELECT: evaluate_select(machine, inst, operands, result); break;
  case IR_FREEZE: choice_freeze(machine, inst, operands[0], result); break;
  case IR_BITCAST: evaluate_cast(machine, inst->operands[0]->type, operands[0], inst->type, result); break;
  case IR_BITEXTRACT:
  case IR_BITINSERT: evaluate_byte_part(machine, inst, operands, result); break;
  case IR_EXTRACTVALUE: memcpy(result, operands[0] + inst->first_scalar, count * sizeof *result); break;
  case IR_INSERTVALUE:
    memcpy(result, operands[0], count * sizeof *result);
    memcpy(result + inst->first_scalar, operands[1], inst->operands[1]->type->scalar_count * sizeof *result);
    break;
  case IR_EXTRACTELEMENT:
  case IR_INSERTELEMENT: evaluate_element(machine, inst, operands, result); break;
  case IR_SHUFFLEVECTOR: evaluate_shuffle(inst, operands, result); break;
  case IR_REDUCE: *result = evaluate_reduce(machine, inst, operands[0]); break;
  case IR_IS_CONSTANT: *result = choice_of_bit(machine, inst, 0); break;
  case IR_OBJECTSIZE: *result = evaluate_object_size(machine, inst, operands); break;
  case IR_TYPEID_FOR:
    *result = (Scalar){.bits = operation_type_id(operation_type_info(inst->operands[0]))};
    break;
  case IR_SADD_OVERFLOW:
  case IR_UADD_OVERFLOW:
  case IR_SSUB_OVERFLOW:
  case IR_USUB_OVERFLOW:
  case IR_SMUL_OVERFLOW:
  case IR_UMUL_OVERFLOW: evaluate_with_overflow(machine, inst, operands, result); break;
  default:
    for (uint32_t lane = 0; lane < count; lane++) result[lane] = evaluate_lane(machine, inst, operands, lane);
  }
}
