#include "interpreter/accesses.h"

#include "interpreter/aliasing.h"
#include "interpreter/attributes.h"
#include "interpreter/borrow_tags.h"
#include "interpreter/choices.h"
#include "interpreter/constants.h"
#include "interpreter/floats.h"
#include "interpreter/integers.h"
#include "interpreter/pointers.h"

bool access_is_observable(const IrInst *inst) {
  return (inst->flags & IR_VOLATILE) || inst->ordering >= IR_MONOTONIC;
}

const IrValue *access_pointer(const IrInst *inst) {
  return inst->op == IR_FENCE ? NULL : inst->operands[inst->op == IR_STORE];
}

static ConcreteAccess typed_access(const IrInst *inst, const Scalar *pointer, const IrType *type,
                                   bool write) {
  return (ConcreteAccess){pointer, type->size, inst->align, write, inst->flags, type, inst->tbaa};
}

static bool known_size(ConcreteMachine *machine, const IrValue *operand, const Scalar *value,
                       uint64_t *size) {
  *size = scalar_saturated(value, operand->type->bits);
  return machine_needs_known(machine, value, "a size that is poison or undef");
}

static void execute_alloca(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                           Scalar *result) {
  uint64_t count = 1, size;
  if (inst->operand_count && !known_size(machine, inst->operands[0], operands[0], &count)) return;
  if (__builtin_mul_overflow(count, inst->allocated->stride, &size)) size = UINT64_MAX;
  Object *object = object_allocate(machine, STORAGE_STACK, size, inst->align, machine_count(machine, inst));
  if (!object) return;
  object->dead = machine->frame->layout->starts_dead[inst->result->index];
  *result = object_start(machine, object);
}

static void execute_load(ConcreteMachine *machine, const IrInst *inst, const Scalar *pointer,
                         Scalar *result) {
  ConcreteAccess access = typed_access(inst, pointer, inst->type, false);
  if (memory_load(machine, &access, result) && inst->attributes)
    attributes_apply(machine, &inst->attributes->result, inst->type, result);
}

static bool is_own_alloca(const ConcreteMachine *machine, const Object *object) {
  return object && object->site && object->site->op == IR_ALLOCA && object->depth == machine->frame->depth;
}

// LangRef: the enabled lanes are accessed one by one, from the first to the last, and the others not at all.
static void execute_masked(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                           Scalar *result) {
  bool write = !result, has_many_pointers = inst->op == IR_GATHER || inst->op == IR_SCATTER;
  const IrType *vector = write ? inst->operands[0]->type : inst->type;
  const Scalar *pointers = operands[write ? 1 : 0], *mask = operands[write ? 2 : 1];
  for (uint64_t i = 0; i < vector->count && !machine_failed(machine); i++) {
    if (result) result[i] = operands[2][i];
    if (!is_certain(&mask[i])) {
      machine_give_up(machine, STOP_UNSUPPORTED, "a mask that is poison or undef");
      return;
    }
    if (!mask[i].bits) continue;
    const Scalar *base = &pointers[has_many_pointers ? i : 0];
    Scalar place =
        has_many_pointers || is_poison(base) ? *base : pointer_add(machine, base, i * vector->element->size);
    ConcreteAccess access = typed_access(inst, &place, vector->element, write);
    access.align = 1;
    const Object *object = is_poison(base) ? NULL : origin_object(base->origin);
    if (!is_poison(base) && base->bits % inst->align)
      machine_undefined(machine, UNDEFINED_MEMORY, "an access with less alignment than it promises");
    else if ((inst->flags & IR_TAIL) && is_own_alloca(machine, object))
      machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a tail call accesses an alloca of its caller");
    else if (write)
      memory_store(machine, &access, &operands[0][i]);
    else
      memory_load(machine, &access, &result[i]);
  }
}

static void execute_update(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                           Scalar *old) {
  ConcreteAccess access = typed_access(inst, operands[0], inst->type, false);
  if (!memory_load(machine, &access, old)) return;
  IrOpcode op = (IrOpcode)inst->predicate;
  const IrType *lane = lane_type(inst->type);
  Scalar *updated = machine_alloc(machine, inst->type->scalar_count * sizeof *updated);
  for (uint64_t i = 0; i < inst->type->scalar_count; i++) {
    if (op == IR_XCHG)
      updated[i] = operands[1][i];
    else if (lane->kind == IR_FLOAT)
      updated[i] = float_operate(machine, op, inst, lane, lane, &old[i], &operands[1][i]);
    else
      updated[i] = integer_binary(machine, op, lane->bits, &old[i], &operands[1][i]);
  }
  access.write = true;
  memory_store(machine, &access, updated);
}

static void execute_exchange(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                             Scalar *result) {
  const IrType *type = inst->operands[1]->type;
  ConcreteAccess access = typed_access(inst, operands[0], type, false);
  if (!memory_load(machine, &access, result)) return;
  Scalar *success = &result[1];
  *success = integer_compare(machine, IR_EQ, 0, type->bits, result, operands[1]);
  if ((inst->flags & IR_WEAK) && success->bits) {
    // The choice is of a spurious failure, while the host names the result.
    Scalar open = {.bits = 1, .unknown = 1};
    Scalar works = choice_make(machine, inst, machine_count(machine, inst), 1, &open, 1);
    *success = integer_binary(machine, IR_AND, 1, success, &works);
  }
  if (!is_certain(success)) machine_doubt(machine, "a cmpxchg whose success is open");
  access.write = true;
  if (success->bits)
    memory_store(machine, &access, operands[2]);
  else
    memory_check(machine, &access);
}

// An `align` that does not hold has made the operand poison, which would hide the cause.
static bool is_misaligned(ConcreteMachine *machine, const IrInst *inst, uint32_t index) {
  const Scalar *pointer = machine_value(machine, inst->operands[index]);
  uint64_t align =
      inst->attributes && index < inst->attributes->param_count ? inst->attributes->params[index].align : 0;
  return align && !is_poison(pointer) && pointer->bits % align;
}

static void execute_transfer(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands) {
  uint64_t size;
  if (!known_size(machine, inst->operands[2], operands[2], &size)) return;
  for (uint32_t i = 0; i < 2 && size && (inst->flags & IR_TAIL); i++)
    if (inst->operands[i]->type->kind == IR_PTR && is_own_alloca(machine, origin_object(operands[i]->origin)))
      machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a tail call accesses an alloca of its caller");
  if (size && (is_misaligned(machine, inst, 0) || is_misaligned(machine, inst, 1)))
    machine_undefined(machine, UNDEFINED_MEMORY, "an access with less alignment than it promises");
  if (inst->op == IR_MEMSET)
    memory_fill(machine, operands[0], operands[1], size);
  else
    memory_copy(machine, operands[0], operands[1], size, inst->op == IR_MEMMOVE);
}

static void execute_lifetime(ConcreteMachine *machine, const IrInst *inst, const Scalar *pointer) {
  Object *object = is_poison(pointer) ? NULL : origin_object(pointer->origin);
  if (!object) return;
  if (object->storage != STORAGE_STACK || object->popped || pointer->bits != object->address) {
    machine_give_up(machine, STOP_UNSUPPORTED, "a lifetime marker on something other than an alloca");
  } else if (inst->op == IR_LIFETIME_START) {
    object_start_lifetime(machine, object);
  } else {
    object->dead = true;
  }
}

// The saved state is the number of objects so far, which the program must not depend on.
static Scalar saved_stack(ConcreteMachine *machine) {
  return scalar_opened(machine, &(Scalar){.bits = machine->objects.count}, pointer_width(machine), 0);
}

static void restore_stack(ConcreteMachine *machine, const Scalar *saved) {
  if (!machine_needs_defined(machine, saved, "a saved stack that is poison or undef")) return;
  StackFrame *frame = machine->frame;
  for (; frame->objects && frame->objects->id > saved->bits; frame->objects = frame->objects->next_in_frame)
    frame->objects->dead = frame->objects->popped = true;
}

static void execute_invariant_start(ConcreteMachine *machine, const Scalar *size, const Scalar *pointer,
                                    Scalar *result) {
  *result = scalar_opened(machine, &(Scalar){0}, pointer_width(machine), 0);
  Object *object = is_poison(pointer) ? NULL : origin_object(pointer->origin);
  if (!object || !object_holds(object, pointer->bits, 0)) return;
  uint64_t rest = object->address + object->size - pointer->bits,
           count = size->bits < rest ? size->bits : rest;
  if (!memory_buffer(machine, count)) return;
  for (uint64_t address = pointer->bits; address < pointer->bits + count; address++) {
    Page *page = memory_page(machine, object, address);
    page->cells[address - page->address].state |= CELL_FROZEN;
    page->states |= CELL_FROZEN;
    page->made_invariant_by = machine_inst(machine);
  }
}

// An operand of a constant expression with this opcode, or null.
static const IrValue *inside(const IrValue *value, IrOpcode op, uint32_t index) {
  return value && value->kind == IR_EXPRESSION && value->inst->op == op ? value->inst->operands[index] : NULL;
}

static const IrValue *table_entry(const Object *table, uint64_t offset) {
  if (!table->global || !table->constant || table->global->linkage == IR_INTERPOSABLE) return NULL;
  const IrValue *part = table->global->initializer;
  while (part && part->kind == IR_AGGREGATE && part->type->kind != IR_VECTOR && offset < part->type->size) {
    const IrType *type = part->type;
    uint64_t index = type->kind == IR_ARRAY ? offset / type->element->stride : 0;
    while (type->kind == IR_STRUCT && index + 1 < type->count && type->offsets[index + 1] <= offset) index++;
    offset -= type->kind == IR_ARRAY ? index * type->element->stride : type->offsets[index];
    part = part->elements[index];
  }
  return part && !offset && part->type->bits == 32 ? part : NULL;
}

// LangRef: an entry trunc(x - base) yields x. The linker keeps the two close, but our addresses may lie
// further apart than 32 bits can say.
static const Scalar *named_by_entry(ConcreteMachine *machine, const Scalar *base, const Scalar *slot) {
  const Object *table = slot->origin ? slot->origin->object : NULL;
  const IrValue *distance =
      table ? inside(table_entry(table, slot->bits - table->address), IR_TRUNC, 0) : NULL;
  const IrValue *to = inside(inside(distance, IR_SUB, 0), IR_PTRTOINT, 0),
                *from = inside(inside(distance, IR_SUB, 1), IR_PTRTOINT, 0);
  return to && from && constant_value(machine, from)->bits == base->bits ? constant_value(machine, to) : NULL;
}

// The pointer plus the 32-bit offset that is stored `distance` bytes after it.
static void execute_load_relative(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                                  Scalar *result) {
  static const IrType offset_type = {.kind = IR_INT, .bits = 32, .size = 4};
  uint32_t width = pointer_width(machine);
  if (!machine_needs_known(machine, operands[1], "an offset that is poison or undef")) return;
  Scalar slot = pointer_add(machine, operands[0],
                            (uint64_t)sign_extend(operands[1]->bits, inst->operands[1]->type->bits));
  Byte bytes[4];
  Scalar offset;
  if (!memory_read(machine,
                   &(ConcreteAccess){.pointer = &slot, .size = COUNT_OF(bytes), .flags = inst->flags}, bytes))
    return;
  const Scalar *named = named_by_entry(machine, operands[0], &slot);
  if (named) {
    *result = *named;
    return;
  }
  value_from_bytes(machine, &offset_type, bytes, &offset);
  // An entry is the difference of two addresses, which cancels out here whatever they are.
  Scalar address = {.bits = (operands[0]->bits + (uint64_t)sign_extend(offset.bits, 32)) & low_bits(width),
                    .marks = offset.marks & MARK_POISON};
  *result = pointer_from_integer(machine, &address, width);
  if (result->origin) *result = object_pointer(machine, result->origin, result->bits);
}

static void check_synchronization(ConcreteMachine *machine, const IrInst *inst) {
  if (inst->ordering > IR_MONOTONIC && !(inst->flags & IR_SINGLE_THREAD) &&
      (machine->frame->outer_flags & IR_NOSYNC))
    machine_undefined(machine, UNDEFINED_ATTRIBUTE, "synchronization in a nosync function");
}

// A volatile access shows its address to the outside, and may change the state of a device.
static void check_volatile(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands) {
  const Origin *origin = operands[inst->op == IR_STORE]->origin;
  if (origin && (borrows_uncaptured(origin) & IR_CAPTURE_ADDRESS))
    machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a volatile access captures a parameter");
  else if ((borrows_forbidden_effects(machine) & IR_WRITES_HIDDEN))
    machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a volatile access that memory(...) rules out");
}

bool access_execute(ConcreteMachine *machine, const IrInst *inst, const Scalar *const *operands,
                    Scalar *result) {
  switch (inst->op) {
  case IR_ALLOCA: execute_alloca(machine, inst, operands, result); break;
  case IR_LOAD: execute_load(machine, inst, operands[0], result); break;
  case IR_STORE: {
    ConcreteAccess access = typed_access(inst, operands[1], inst->operands[0]->type, true);
    memory_store(machine, &access, operands[0]);
    break;
  }
  case IR_ATOMICRMW: execute_update(machine, inst, operands, result); break;
  case IR_CMPXCHG: execute_exchange(machine, inst, operands, result); break;
  case IR_MASKED_LOAD:
  case IR_GATHER:
  case IR_MASKED_STORE:
  case IR_SCATTER: execute_masked(machine, inst, operands, result); break;
  case IR_FENCE: break;
  case IR_MEMCPY:
  case IR_MEMMOVE:
  case IR_MEMSET: execute_transfer(machine, inst, operands); break;
  case IR_LIFETIME_START:
  case IR_LIFETIME_END: execute_lifetime(machine, inst, operands[0]); break;
  case IR_STACK_SAVE: *result = saved_stack(machine); break;
  case IR_STACK_RESTORE: restore_stack(machine, operands[0]); break;
  case IR_SCOPE_DECL: aliasing_declare_scopes(machine, inst); break;
  case IR_INVARIANT_START: execute_invariant_start(machine, operands[0], operands[1], result); break;
  case IR_LOAD_RELATIVE: execute_load_relative(machine, inst, operands, result); break;
  default: return false;
  }
  if ((inst->flags & IR_VOLATILE) && inst->op < IR_FENCE) check_volatile(machine, inst, operands);
  if (inst->ordering) check_synchronization(machine, inst);
  return true;
}
