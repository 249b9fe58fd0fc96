// What a region takes from the code before it, and what it must hand to the code after it.
#pragma once

#include "validator/local/context.h"

// A value from before the region. Both sides know a related one by the target's.
typedef struct LiveIn {
  size_t side;
  const IrValue *value;
} LiveIn;

// Two values that must be related at an exit. A phi of the exit stands for what the region gives it.
typedef struct LiveOut {
  const IrValue *values[SIDES];
} LiveOut;

typedef struct RegionExit {
  const IrBlock *block; // the source's
  VEC(LiveOut) values;
} RegionExit;

typedef struct RegionInterface {
  const Partition *partition;
  const Region *region;
  VEC(LiveIn) inputs;     // arbitrary; every other value from before is computed again from these
  Map input_numbers;      // from 1, by live_in_key
  bool *uses_slot[SIDES]; // by the register of a static alloca
  VEC(RegionExit) exits;
  KnownValueList known;
  VEC(uint64_t) summary; // if two interfaces of one cut point have the same, one proof serves both
} RegionInterface;

RegionInterface region_interface(const Partition *partition, const Region *region);
// Whether the region itself computes a resolved value.
bool is_defined_inside(const RegionInterface *interface, size_t side, const IrValue *value);
LiveIn live_in(const Partition *partition, size_t side, const IrValue *value);

static inline uint64_t live_in_key(LiveIn in) {
  return (uint64_t)in.value->index * SIDES + in.side;
}
