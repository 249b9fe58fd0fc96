#include "interpreter/promises.h"

#include "interpreter/floats.h"
#include "interpreter/integers.h"
#include "interpreter/memory.h"
#include "interpreter/pointers.h"
#include "support/text.h"

static void keep_larger(uint64_t *kept, uint64_t other) {
  if (other > *kept) *kept = other;
}

void promises_merge(IrValueAttributes *promises, const IrValueAttributes *more) {
  promises->flags |= more->flags;
  promises->uncaptured |= more->uncaptured;
  promises->uncaptured_by_return |= more->uncaptured_by_return;
  promises->nofpclass |= more->nofpclass;
  keep_larger(&promises->align, more->align);
  keep_larger(&promises->dereferenceable, more->dereferenceable);
  keep_larger(&promises->dereferenceable_or_null, more->dereferenceable_or_null);
  keep_larger(&promises->pointee_size, more->pointee_size);
  if (more->range_count) {
    promises->range_count = more->range_count;
    promises->ranges = more->ranges;
  }
  if (more->initializes_count) {
    promises->initializes_count = more->initializes_count;
    promises->initializes = more->initializes;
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

// A promise holds, is broken, or holds in this execution only.
static void judge(Scalar *value, bool holds, bool certain) {
  if (holds && certain) return;
  if (!holds)
    *value = scalar_poison();
  else
    value->marks |= MARK_MAYBE_POISON;
  value->bytes = NULL;
}

static void apply_ranges(const IrValueAttributes *promises, uint32_t width, Scalar *value) {
  bool inside = false;
  for (uint32_t i = 0; i < promises->range_count; i++)
    inside |= range_contains(&promises->ranges[i], value, width);
  judge(value, inside, !value->unknown);
}

static void apply_nonnull(Machine *machine, Scalar *pointer) {
  if (!pointer->unknown) {
    judge(pointer, pointer->bits, true);
    return;
  }
  Scalar nonnull = integer_compare(machine, IR_NE, 0, pointer_width(machine), pointer, &(Scalar){0});
  judge(pointer, pointer->bits, !nonnull.unknown);
}

static void apply_alignment(Scalar *pointer, uint64_t align) {
  judge(pointer, !(pointer->bits & (align - 1)), !(pointer->unknown & (align - 1)));
}

static bool require_dereferenceable(Machine *machine, const Scalar *pointer, uint64_t size) {
  const char *reason = "a pointer that is not dereferenceable as promised";
  if (!machine_needs_defined(machine, pointer, reason)) return false;
  Object *object = origin_object(pointer->origin);
  if (!object || !object_holds(object, pointer->bits, size))
    return machine_undefined(machine, UNDEFINED_ATTRIBUTE, reason);
  if (pointer->unknown && pointer->symbol != 2 * object->id)
    machine_doubt(machine, "a dereferenceable pointer that is an open choice");
  if (object->dead && (object->storage != STORAGE_STACK || object->popped)) {
    // LLVM takes an earlier promise to hold for good.
    if (!object->dereferenceable.high) return machine_undefined(machine, UNDEFINED_ATTRIBUTE, reason);
    machine_doubt(machine, "a dereferenceable pointer into freed memory");
  }
  extent_include(&object->dereferenceable, pointer->bits, size);
  extent_include(&object->reach, pointer->bits, size);
  return true;
}

static bool apply_to_pointer(Machine *machine, const IrValueAttributes *promises, Scalar *pointer) {
  if ((promises->flags & IR_NONNULL) && !is_poison(pointer)) apply_nonnull(machine, pointer);
  if (promises->align && !is_poison(pointer)) apply_alignment(pointer, promises->align);
  uint64_t size = promises->dereferenceable;
  if (promises->flags & (IR_BYVAL | IR_SRET)) keep_larger(&size, promises->pointee_size);
  if (pointer->bits || !is_certain(pointer)) keep_larger(&size, promises->dereferenceable_or_null);
  if (!size || !require_dereferenceable(machine, pointer, size)) return !size;
  return !(promises->flags & (IR_WRITABLE | IR_SRET)) || !pointer->origin->object->constant ||
         machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a constant that is promised to be writable");
}

bool promises_apply(Machine *machine, const IrValueAttributes *promises, const IrType *type, Scalar *value) {
  for (uint64_t i = 0; i < type->scalar_count; i++) {
    const IrType *lane = type->scalars[i].type;
    if (lane->kind == IR_PTR) {
      if (!apply_to_pointer(machine, promises, &value[i])) return false;
    } else if (!is_poison(&value[i])) {
      if (lane->kind == IR_INT && promises->range_count) apply_ranges(promises, lane->bits, &value[i]);
      if (lane->kind == IR_FLOAT && promises->nofpclass)
        judge(&value[i], !(float_class(lane, &value[i]) & promises->nofpclass), !value[i].unknown);
    }
    if ((promises->flags & IR_NOUNDEF) &&
        !machine_needs_defined(machine, &value[i], "poison or undef in a value that is noundef"))
      return false;
  }
  return true;
}

static bool assume_separate(Machine *machine, const Scalar *left, const Scalar *right) {
  return !left->origin || origin_object(left->origin) != origin_object(right->origin) ||
         machine_undefined(machine, UNDEFINED_ASSUMPTION, "pointers assumed separate share an object");
}

static bool assume_bundle(Machine *machine, const IrBundle *bundle) {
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
  IrValueAttributes promises = {.flags = IR_NOUNDEF};
  if (bundle->attribute == IR_ATTR_NONNULL) {
    promises.flags |= IR_NONNULL;
  } else if (bundle->attribute == IR_ATTR_DEREFERENCEABLE) {
    if (!numbers[0]) return true;
    promises.dereferenceable = numbers[0];
  } else if (bundle->attribute == IR_ATTR_DEREFERENCEABLE_OR_NULL) {
    promises.dereferenceable_or_null = numbers[0];
  } else if (bundle->attribute == IR_ATTR_ALIGN) {
    // Only null has an alignment that is not a power of two.
    promises.align = __builtin_popcountll(numbers[0]) == 1 ? numbers[0] : UINT64_C(1) << 63;
    *value = pointer_add(machine, value, -numbers[1]);
  } else if (bundle->attribute != IR_ATTR_NOUNDEF) {
    return machine_give_up(machine, STOP_UNSUPPORTED, "an unknown bundle of llvm.assume");
  }
  if (promises_apply(machine, &promises, type, value)) return true;
  machine->undefined = UNDEFINED_ASSUMPTION;
  machine->reason = "a bundle of llvm.assume does not hold";
  return false;
}

bool promises_assume(Machine *machine, const IrInst *inst, const Scalar *condition) {
  if (!machine_needs_known(machine, condition, "llvm.assume of poison or undef")) return false;
  if (!condition->bits) return machine_undefined(machine, UNDEFINED_ASSUMPTION, "llvm.assume of false");
  for (uint32_t i = 0; i < inst->bundle_count; i++)
    if (!assume_bundle(machine, &inst->bundles[i])) return false;
  return true;
}
