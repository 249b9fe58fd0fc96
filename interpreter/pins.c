#include "interpreter/pins.h"

#include <assert.h>

static uint64_t pin_key(const Object *object, uint64_t address, uint32_t group) {
  return hash_mix(hash_mix(0, (uint64_t)object->id << 32 | group), address);
}

const PinnedByte *pins_find(const ConcreteMachine *machine, const Object *object, uint64_t address,
                            uint32_t group) {
  return (const PinnedByte *)(uintptr_t)map_get(&machine->pin_by_key, pin_key(object, address, group));
}

typedef enum Agreement { AGREES, MAY_CONFLICT, CONFLICTS } Agreement;

static Agreement compare_origins(const ConcreteMachine *machine, const Byte *pinned, const Byte *seen) {
  const Origin *a = pinned->origin, *b = seen->origin;
  if (a == b || (a && b && a->object == b->object && a->group == b->group)) return AGREES;
  if (!a || !b || a->guessed || b->guessed || ((pinned->marks | seen->marks) & MARK_AS_INTEGER))
    return MAY_CONFLICT;
  if (machine->splits_groups && a->object == b->object && (is_created_group(a) || is_created_group(b)))
    return MAY_CONFLICT;
  return CONFLICTS;
}

static Agreement compare(const ConcreteMachine *machine, const Byte *pinned, const Byte *seen) {
  uint8_t either = pinned->marks | seen->marks, both = pinned->marks & seen->marks;
  if (both & MARK_POISON) return AGREES;
  if (either & MARK_POISON) return CONFLICTS;
  if ((both & MARK_UNDEF) && pinned->unknown == seen->unknown && pinned->value == seen->value) return AGREES;
  uint8_t undef_bits = either & MARK_ANY_UNDEF ? pinned->unknown | seen->unknown : 0;
  if ((pinned->value ^ seen->value) & ~undef_bits) return CONFLICTS;
  Agreement origins = compare_origins(machine, pinned, seen);
  if (origins != AGREES) return origins;
  bool same_choice = pinned->symbol && pinned->symbol == seen->symbol;
  return (either & MARK_ILL_DEFINED) || ((pinned->unknown | seen->unknown) && !same_choice) ? MAY_CONFLICT
                                                                                            : AGREES;
}

bool pins_record(ConcreteMachine *machine, const Scalar *pointer, uint64_t size, const Byte *bytes) {
  Object *object = pointer->origin->object;
  assert(!object->dead && object_holds(object, pointer->bits, size));
  uint32_t group = pointer->origin->group;
  for (uint64_t i = 0; i < size && group != NO_GROUP; i++) {
    uint64_t address = pointer->bits + i;
    const PinnedByte *old = pins_find(machine, object, address, group);
    if (bytes[i].marks & (MARK_POISON | MARK_ILL_DEFINED)) machine->pinned_loosely = true;
    if (old && old->lifetime == object->lifetime) {
      Agreement agreement = compare(machine, &old->byte, &bytes[i]);
      if (agreement == CONFLICTS)
        return machine_conflict(machine, UNDEFINED_PIN, "a tagged access meets a pin of another value",
                                old->inst);
      if (agreement == MAY_CONFLICT)
        machine_doubt(machine, "a tagged access that may meet a pin of another value");
      continue;
    }
    PinnedByte *pin = machine_alloc(machine, sizeof *pin);
    *pin = (PinnedByte){object, address, group, object->lifetime, bytes[i], machine_inst(machine), old};
    map_put(machine->arena, &machine->pin_by_key, pin_key(object, address, group), (uintptr_t)pin);
    PUSH(machine->arena, &machine->pins, pin);
  }
  return true;
}
