// Pins: a tagged access fixes the value of each byte that it touches, for its pointer's group.
#pragma once

#include "interpreter/memory.h"

struct PinnedByte {
  Object *object;
  uint64_t address;
  uint32_t group, lifetime;
  Byte byte;
  const IrInst *inst;
  const PinnedByte *previous; // under the same key, in an earlier lifetime
};

// Makes the pins of a tagged access, or fails the machine if it meets a pin of another value.
bool pins_record(ConcreteMachine *machine, const Scalar *pointer, uint64_t size, const Byte *bytes);
// The newest pin under this key, of any lifetime; or null.
const PinnedByte *pins_find(const ConcreteMachine *machine, const Object *object, uint64_t address,
                            uint32_t group);

static inline bool is_laundered_group(uint32_t group) {
  return group >= FIRST_LAUNDERED_GROUP && group < FIRST_OUTSIDE_GROUP;
}

// Whether the run made this group, by a launder or an allocation.
static inline bool is_created_group(const Origin *origin) {
  return is_laundered_group(origin->group) || (origin->group == FIRST_GROUP && origin->object->local);
}
