#include "interpreter/attributes.h"

#include "interpreter/floats.h"
#include "interpreter/integers.h"
#include "interpreter/memory.h"
#include "interpreter/pointers.h"
#include "support/text.h"

static void keep_larger(uint64_t *kept, uint64_t other) {
  if (other > *kept) *kept = other;
}

void attributes_merge(IrValueAttributes *attributes, const IrValueAttributes *more) {
  attributes->flags |= more->flags;
  attributes->uncaptured |= more->uncaptured;
  attributes->uncaptured_by_return |= more->uncaptured_by_return;
  attributes->nofpclass |= more->nofpclass;
  keep_larger(&attributes->align, more->align);
  keep_larger(&attributes->dereferenceable, more->dereferenceable);
  keep_larger(&attributes->dereferenceable_or_null, more->dereferenceable_or_null);
  keep_larger(&attributes->dead_bytes, more->dead_bytes);
  keep_larger(&attributes->pointee_size, more->pointee_size);
  if (more->range_count) {
    attributes->range_count = more->range_count;
    attributes->ranges = more->ranges;
  }
  if (more->initializes_count) {
    attributes->initializes_count = more->initializes_count;
    attributes->initializes = more->initializes;
  }
}

static bool is_below(const Scalar *value, const uint64_t *bound, uint32_t width) {
  for (uint32_t i = word_count(width); i--;)
    if (scalar_word(value, i) != bound[i]) return scalar_word(value, i) < bound[i];
  return false;
}

bool range_contains(const IrRange *range, const Scalar *value, uint32_t width) {
  uint32_t i = word_count(width) - 1;
  while (i && range->low[i] == range->high[i]) i--;
  bool from_low = !is_below(value, range->low, width), to_high = is_below(value, range->high, width);
  return range->low[i] <= range->high[i] ? from_low && to_high : from_low || to_high;
}

// An attribute holds, is violated, or holds in this execution only.
static void check_scenario(Scalar *value, bool holds, bool certain) {
  if (holds && certain) return;
  if (!holds)
    *value = scalar_poison();
  else
    value->marks |= MARK_MAYBE_POISON;
  value->bytes = NULL;
}

static void apply_ranges(const IrValueAttributes *attributes, uint32_t width, Scalar *value) {
  bool inside = false;
  for (uint32_t i = 0; i < attributes->range_count; i++)
    inside |= range_contains(&attributes->ranges[i], value, width);
  check_scenario(value, inside, !value->unknown);
}

static void apply_nonnull(ConcreteMachine *machine, Scalar *pointer) {
  if (!pointer->unknown) {
    check_scenario(pointer, pointer->bits, true);
    return;
  }
  Scalar nonnull = integer_compare(machine, IR_NE, 0, pointer_width(machine), pointer, &(Scalar){0});
  check_scenario(pointer, pointer->bits, !nonnull.unknown);
}

static void apply_alignment(Scalar *pointer, uint64_t align) {
  check_scenario(pointer, !(pointer->bits & (align - 1)), !(pointer->unknown & (align - 1)));
}

static bool require_dereferenceable(ConcreteMachine *machine, const Scalar *pointer, uint64_t size) {
  const char *reason = "a pointer that is not dereferenceable as promised";
  if (!machine_needs_defined(machine, pointer, reason)) return false;
  Object *object = origin_object(pointer->origin);
  if (!object || !object_holds(object, pointer->bits, size))
    return machine_undefined(machine, UNDEFINED_ATTRIBUTE, reason);
  if (pointer->unknown && pointer->symbol != 2 * object->id)
    machine_doubt(machine, "a dereferenceable pointer that is an open choice");
  if (object->dead && (object->storage != STORAGE_STACK || object->popped)) {
    // Until LLVM 23, an earlier `dereferenceable` holds for good.
    if (!object->dereferenceable.high ||
        machine->module->llvm_version >= FIRST_LLVM_WITH_DEREFERENCEABLE_AT_POINT)
      return machine_undefined(machine, UNDEFINED_ATTRIBUTE, reason);
    machine_doubt(machine, "a dereferenceable pointer into freed memory");
  }
  extent_include(&object->dereferenceable, pointer->bits, size);
  extent_include(&object->reach, pointer->bits, size);
  return true;
}

static bool apply_to_pointer(ConcreteMachine *machine, const IrValueAttributes *attributes, Scalar *pointer) {
  if ((attributes->flags & IR_NONNULL) && !is_poison(pointer)) apply_nonnull(machine, pointer);
  if (attributes->align && !is_poison(pointer)) apply_alignment(pointer, attributes->align);
  uint64_t size = attributes->dereferenceable;
  if (attributes->flags & (IR_BYVAL | IR_SRET)) keep_larger(&size, attributes->pointee_size);
  if (pointer->bits || !is_certain(pointer)) keep_larger(&size, attributes->dereferenceable_or_null);
  if (!size || !require_dereferenceable(machine, pointer, size)) return !size;
  return !(attributes->flags & (IR_WRITABLE | IR_SRET)) || !pointer->origin->object->constant ||
         machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a constant that is promised to be writable");
}

bool attributes_apply(ConcreteMachine *machine, const IrValueAttributes *attributes, const IrType *type,
                      Scalar *value) {
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    const IrType *lane = type->scalars[i].type;
    if (lane->kind == IR_PTR) {
      if (!apply_to_pointer(machine, attributes, &value[i])) return false;
    } else if (!is_poison(&value[i])) {
      if (lane->kind == IR_INT && attributes->range_count) apply_ranges(attributes, lane->bits, &value[i]);
      if (lane->kind == IR_FLOAT && attributes->nofpclass)
        check_scenario(&value[i], !(float_class(lane, &value[i]) & attributes->nofpclass), !value[i].unknown);
    }
    if ((attributes->flags & IR_NOUNDEF) &&
        !machine_needs_defined(machine, &value[i], "poison or undef in a value that is noundef"))
      return false;
  }
  return true;
}

static bool assume_separate(ConcreteMachine *machine, const Scalar *left, const Scalar *right) {
  return !left->origin || origin_object(left->origin) != origin_object(right->origin) ||
         machine_undefined(machine, UNDEFINED_ASSUMPTION, "pointers assumed separate share an object");
}

static bool assume_bundle(ConcreteMachine *machine, const IrBundle *bundle) {
  if (!bundle->count) return true;
  const IrType *type = bundle->operands[0]->type;
  Scalar *value = machine_alloc(machine, (type->scalar_count + 1) * sizeof *value);
  for (uint64_t i = 0; i < type->scalar_count; i++) value[i] = machine_value(machine, bundle->operands[0])[i];
  if (bundle->attribute == IR_ATTR_SEPARATE_STORAGE)
    return assume_separate(machine, value, machine_value(machine, bundle->operands[1]));
  uint64_t numbers[2] = {0};
  for (uint32_t i = 1; i < bundle->count && i < 3; i++) {
    const Scalar *number = machine_value(machine, bundle->operands[i]);
    if (!machine_needs_known(machine, number, "poison or undef in an assumption")) return false;
    numbers[i - 1] =
        i == 1 ? number->bits : (uint64_t)sign_extend(number->bits, bundle->operands[i]->type->bits);
  }
  IrValueAttributes attributes = {.flags = IR_NOUNDEF};
  if (bundle->attribute == IR_ATTR_NONNULL) {
    attributes.flags |= IR_NONNULL;
  } else if (bundle->attribute == IR_ATTR_DEREFERENCEABLE) {
    if (!numbers[0]) return true;
    attributes.dereferenceable = numbers[0];
  } else if (bundle->attribute == IR_ATTR_DEREFERENCEABLE_OR_NULL) {
    attributes.dereferenceable_or_null = numbers[0];
  } else if (bundle->attribute == IR_ATTR_ALIGN) {
    // Only null has an alignment that is not a power of two.
    attributes.align = __builtin_popcountll(numbers[0]) == 1 ? numbers[0] : UINT64_C(1) << 63;
    *value = pointer_add(machine, value, -numbers[1]);
  } else if (bundle->attribute != IR_ATTR_NOUNDEF) {
    return machine_give_up(machine, STOP_UNSUPPORTED, "an unknown bundle of llvm.assume");
  }
  if (attributes_apply(machine, &attributes, type, value)) return true;
  machine->undefined = UNDEFINED_ASSUMPTION;
  machine->reason = "a bundle of llvm.assume does not hold";
  return false;
}

bool assume_execute(ConcreteMachine *machine, const IrInst *inst, const Scalar *condition) {
  if (!machine_needs_known(machine, condition, "llvm.assume of poison or undef")) return false;
  if (!condition->bits) return machine_undefined(machine, UNDEFINED_ASSUMPTION, "llvm.assume of false");
  for (uint32_t i = 0; i < inst->bundle_count; i++)
    if (!assume_bundle(machine, &inst->bundles[i])) return false;
  return true;
}
