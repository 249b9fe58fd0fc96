#include "interpreter/pointers.h"

#include "interpreter/integers.h"
#include "interpreter/memory.h"

void pointer_set_origin(ConcreteMachine *machine, Scalar *pointer, const Origin *origin) {
  Origin *copy = machine_alloc(machine, sizeof *copy);
  *copy = *origin;
  pointer->origin = copy;
  pointer->bytes = NULL;
}

// A bare address points into the exposed object there, in the stripped group.
static void guess_object(ConcreteMachine *machine, Scalar *pointer) {
  Object *object = symbol_object(machine, pointer->symbol);
  if (!object) object = object_at(machine, pointer->bits);
  if (!object) return;
  if (object->local && !object->exposed)
    machine_doubt(machine, "a pointer into an object that was not exposed");
  Origin origin = object->stripped;
  origin.guessed = true;
  const Byte *bytes = pointer->bytes;
  pointer_set_origin(machine, pointer, &origin);
  pointer->bytes = bytes;
}

void pointer_settle(ConcreteMachine *machine, Scalar *pointer) {
  if (is_poison(pointer) || (pointer->marks & MARK_UNDEF)) return;
  machine->rebuilt_pointer |= pointer->origin && pointer->bytes; // as from a partly overwritten one
  if (!pointer->origin) {
    if (pointer->bits) guess_object(machine, pointer);
    return;
  }
  const Object *own = pointer->origin->object;
  if (!(pointer->marks & MARK_FOREIGN) || pointer->bits - own->address < own->size) return;
  // The outside's pointers are null at address 0, and point into a global that holds their address.
  Object *object = object_at(machine, pointer->bits);
  if (!pointer->bits)
    pointer->origin = NULL;
  else if (object && object->global && object_holds(object, pointer->bits, 1))
    pointer->origin = &object->first;
  else
    PUSH(machine->arena, &machine->non_global_addresses, pointer->bits);
}

Scalar pointer_add(const ConcreteMachine *machine, const Scalar *pointer, uint64_t offset) {
  Scalar moved = *pointer;
  moved.bits = (moved.bits + offset) & low_bits(pointer_width(machine));
  moved.bytes = NULL;
  moved.marks &= (uint8_t)~MARK_FOREIGN;
  return moved;
}

// The running state of one getelementptr.
typedef struct Walk {
  uint32_t width, flags;
  const Origin *origin;
  uint64_t address, offset;
  bool moved, wrapped, left_bounds;
} Walk;

__extension__ typedef __int128 Exact;

static bool fits_signed(Exact number, uint32_t width) {
  return number == sign_extend((uint64_t)number & low_bits(width), width);
}

static bool fits_unsigned(Exact number, uint32_t width) {
  return number >= 0 && number <= (Exact)low_bits(width);
}

static void note_bounds(Walk *walk) {
  if (!(walk->flags & IR_INBOUNDS)) return;
  Object *object = origin_object(walk->origin);
  if (object && object_holds(object, walk->address, 0))
    extent_include(&object->reach, walk->address, 0);
  else
    walk->left_bounds = true;
}

static void take_step(Walk *walk, uint64_t index, uint64_t scale) {
  uint32_t width = walk->width;
  uint64_t mask = low_bits(width), step = index * scale & mask, unsigned_product;
  if (!index || !scale) return;
  if (!walk->moved) note_bounds(walk);
  walk->moved = true;
  Exact signed_step = sign_extend(step, width);
  if (walk->flags & IR_NSW)
    walk->wrapped |=
        !fits_signed((Exact)sign_extend(index, width) * sign_extend(scale & mask, width), width) ||
        !fits_signed(sign_extend(walk->offset, width) + signed_step, width) ||
        !fits_unsigned(walk->address + signed_step, width);
  if (walk->flags & IR_NUW)
    walk->wrapped |= __builtin_mul_overflow(index, scale, &unsigned_product) || unsigned_product > mask ||
                     !fits_unsigned((Exact)walk->address + step, width);
  walk->offset = (walk->offset + step) & mask;
  walk->address = (walk->address + step) & mask;
  note_bounds(walk);
}

static Scalar gep_index(ConcreteMachine *machine, const IrInst *inst, const IrValue *operand, uint32_t lane) {
  uint32_t from = lane_type(operand->type)->bits, to = pointer_width(machine);
  if (operand->kind == IR_NUMBER && from <= to)
    return (Scalar){.bits = (uint64_t)sign_extend(operand->words[0], from) & low_bits(to)};
  const Scalar *index = machine_value(machine, operand) + (operand->type->kind == IR_VECTOR ? lane : 0);
  if (from == to) return integer_use(machine, index, to);
  uint32_t flags = from > to ? inst->flags & (IR_NUW | IR_NSW) : 0;
  return integer_operate(machine, &(IntegerOp){from > to ? IR_TRUNC : IR_SEXT, flags, from, to, {index}});
}

static void limit_range(ConcreteMachine *machine, const IrInst *inst, Scalar *pointer) {
  Origin origin = *pointer->origin;
  origin.limited = true;
  origin.low = pointer->bits + (uint64_t)inst->inrange_start;
  origin.high = pointer->bits + (uint64_t)inst->inrange_end;
  pointer_set_origin(machine, pointer, &origin);
}

Scalar pointer_gep(ConcreteMachine *machine, const IrInst *inst, const Scalar *base, uint32_t lane) {
  if (is_poison(base)) return scalar_poison();
  Walk walk = {pointer_width(machine), inst->flags, base->origin, .address = base->bits};
  uint8_t marks = inherited_marks(base);
  bool open_index = false;
  for (uint32_t i = 0; i < inst->step_count; i++) {
    const IrGepStep *step = &inst->steps[i];
    Scalar index = step->index ? gep_index(machine, inst, step->index, lane) : (Scalar){.bits = 1};
    if (is_poison(&index)) return scalar_poison();
    marks |= inherited_marks(&index);
    open_index |= index.unknown != 0;
    take_step(&walk, index.bits, step->scale);
  }
  // A pointer from an integer may point into an object that the run does not know.
  bool object_known = base->origin ? !base->origin->guessed : !base->bits && !base->unknown;
  if (machine->frame && (machine->frame->outer_flags & IR_NULL_IS_VALID) && !base->origin)
    object_known = false;
  if (walk.wrapped || (walk.left_bounds && object_known)) return scalar_poison();

  Scalar result = walk.moved ? pointer_add(machine, base, walk.offset) : *base;
  const Object *object = symbol_object(machine, base->symbol);
  bool inside = object && object_holds(object, base->bits, 0) && object_holds(object, result.bits, 0);
  bool may_wrap = open_index || (walk.moved && base->unknown && !inside);
  if (walk.left_bounds || (may_wrap && (inst->flags & (IR_NUW | IR_NSW)))) marks |= MARK_MAYBE_POISON;
  if (open_index || (walk.moved && base->unknown && !base->symbol))
    result = scalar_opened(machine, &result, walk.width, marks);
  else if (marks & MARK_MAYBE_POISON)
    result = (Scalar){result.bits, result.unknown, .origin = result.origin, result.symbol, marks};
  if ((inst->flags & IR_INRANGE) && result.origin) limit_range(machine, inst, &result);
  return result;
}

Scalar pointer_to_integer(ConcreteMachine *machine, const Scalar *pointer, uint32_t width, bool exposes) {
  Scalar address = *pointer;
  if (pointer->origin && exposes) pointer->origin->object->exposed = true;
  if (!exposes) {
    address.origin = NULL;
    address.bytes = NULL;
  }
  return integer_resize(machine, &address, pointer_width(machine), width);
}

Scalar pointer_from_integer(ConcreteMachine *machine, const Scalar *integer, uint32_t width) {
  Scalar pointer = integer_resize(machine, integer, width, pointer_width(machine));
  pointer_settle(machine, &pointer);
  return pointer;
}

static bool has_group(const Scalar *pointer) {
  return !is_poison(pointer) && pointer->origin && pointer->origin->group != NO_GROUP;
}

static Scalar with_group(ConcreteMachine *machine, const Scalar *pointer, uint32_t group) {
  Scalar result = *pointer;
  Origin origin = *pointer->origin;
  origin.group = group;
  if (group == STRIPPED_GROUP && !origin.borrow && !origin.guessed && !origin.limited) {
    result.origin = &origin.object->stripped;
    result.bytes = NULL;
  } else {
    pointer_set_origin(machine, &result, &origin);
  }
  return result;
}

Scalar pointer_launder(ConcreteMachine *machine, const IrInst *inst, const Scalar *pointer) {
  Launder launder = {inst, machine_count(machine, inst)};
  if (!has_group(pointer)) return *pointer;
  pointer->origin->object->laundered_at = ++machine->clock;
  PUSH(machine->arena, &machine->launders, launder);
  return with_group(machine, pointer, FIRST_LAUNDERED_GROUP + (uint32_t)machine->launders.count - 1);
}

Scalar pointer_strip(ConcreteMachine *machine, const Scalar *pointer) {
  return has_group(pointer) ? with_group(machine, pointer, STRIPPED_GROUP) : *pointer;
}

Scalar pointer_mask(ConcreteMachine *machine, const Scalar *pointer, const Scalar *mask) {
  Scalar result = integer_binary(machine, IR_AND, pointer_width(machine), pointer, mask);
  if (is_poison(&result)) return result;
  result.origin = pointer->origin;
  if (!mask->unknown && !(pointer->unknown & ~mask->bits)) result.symbol = pointer->symbol;
  return result;
}
