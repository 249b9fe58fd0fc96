#include "interpreter/constants.h"

#include "interpreter/memory.h"
#include "interpreter/operations.h"

static void evaluate_expression(ConcreteMachine *machine, const IrInst *inst, Scalar *result) {
  const Scalar **operands = machine_alloc(machine, inst->operand_count * sizeof *operands);
  for (uint32_t i = 0; i < inst->operand_count; i++) operands[i] = constant_value(machine, inst->operands[i]);
  operation_evaluate(machine, inst, operands, result);
}

// `result` starts as zeros.
static void evaluate(ConcreteMachine *machine, const IrValue *constant, Scalar *result) {
  const IrType *type = constant->type;
  switch (constant->kind) {
  case IR_NUMBER: *result = scalar_from_words(machine, constant->words, type->bits); break;
  case IR_EXPRESSION: evaluate_expression(machine, constant->inst, result); break;
  case IR_ADDRESS: {
    Object *object = machine->host->global_object(machine, constant->global);
    if (object) *result = object_start(machine, object);
    break;
  }
  case IR_AGGREGATE:
    for (uint64_t i = 0; i < type->count; i++) {
      evaluate(machine, constant->elements[i], result);
      result += constant->elements[i]->type->scalar_count;
    }
    break;
  default:
    for (uint64_t i = 0; i < type->scalar_count; i++) {
      if (constant->kind == IR_BYTES) result[i].bits = constant->bytes[i];
      if (constant->kind == IR_POISON) result[i] = scalar_poison();
      if (constant->kind == IR_UNDEF) result[i] = scalar_undef(machine, type->scalars[i].type->bits);
    }
  }
}

const Scalar *constant_value(ConcreteMachine *machine, const IrValue *constant) {
  Scalar *value = map_get_pointer(&machine->constants, constant);
  if (value) return value;
  value = machine_alloc(machine, (constant->type->scalar_count + 1) * sizeof *value);
  evaluate(machine, constant, value);
  map_put_pointer(machine->arena, &machine->constants, constant, value);
  return value;
}

static bool has_room(ConcreteMachine *machine, uint64_t size) {
  return (size < machine->max_memory && machine->memory_used + size * sizeof(Cell) < machine->max_memory) ||
         machine_give_up(machine, STOP_LIMIT, "out of memory");
}

static void write_scalars(ConcreteMachine *machine, Object *object, uint64_t address,
                          const IrValue *constant) {
  Byte few[16];
  uint64_t size = constant->type->size;
  Byte *bytes = size <= COUNT_OF(few) ? few : machine_alloc(machine, size * sizeof *bytes);
  value_to_bytes(machine, constant->type, constant_value(machine, constant), bytes);
  for (uint64_t i = 0; i < size; i++) memory_put(machine, object, address + i, bytes[i], 0);
}

void constant_write(ConcreteMachine *machine, Object *object, uint64_t address, const IrValue *constant) {
  const IrType *type = constant->type;
  if (constant->kind == IR_ZERO || !object_holds(object, address, type->size) ||
      !has_room(machine, type->size))
    return;
  if (constant->kind == IR_AGGREGATE && type->kind != IR_VECTOR) {
    for (uint64_t i = 0; i < type->count; i++) {
      uint64_t offset = type->kind == IR_STRUCT ? type->offsets[i] : i * type->element->stride;
      constant_write(machine, object, address + offset, constant->elements[i]);
    }
  } else if (constant->kind == IR_BYTES) {
    for (uint64_t i = 0; i < type->count; i++)
      memory_put(machine, object, address + i, (Byte){.value = constant->bytes[i], .marks = MARK_AS_INTEGER},
                 0);
  } else if (constant->kind == IR_UNDEF || constant->kind == IR_POISON) {
    Byte byte = {.unknown = 0xff, .marks = constant->kind == IR_UNDEF ? MARK_UNDEF : MARK_POISON};
    for (uint64_t i = 0; i < type->size; i++) memory_put(machine, object, address + i, byte, 0);
  } else {
    write_scalars(machine, object, address, constant);
  }
}
