// Turns a scenario's values into those of both machines. The outside holds only what has been given to it: a
// pointer into a private object loses its provenance, and one in a private group gets a group of its own.
#pragma once

#include "validator/replay/lockstep.h"

// `summary` is of the call that supplies the value, and null at entry.
void decode_scalar(Lockstep *lockstep, const ScenarioScalar *proposal, const IrType *type,
                   const EffectSummary *summary, Scalar values[SIDE_COUNT]);
// Null gives zeros.
void decode_value(Lockstep *lockstep, const ScenarioScalar *proposal, const IrType *type,
                  const EffectSummary *summary, Scalar *values[SIDE_COUNT]);

// One byte, or the bytes of one pointer.
typedef struct Patch {
  Object *object; // the source's
  uint64_t offset;
  uint32_t size;
  Byte bytes[SIDE_COUNT][8];
} Patch;

typedef VEC(Patch) Patches;

// In order of object and offset. Bytes that are out of bounds or in no object are left out.
Patches decode_bytes(Lockstep *lockstep, const ScenarioBytes *bytes, const EffectSummary *summary);
// Puts the patch into both sides' memory, with no check.
void patch_apply(Lockstep *lockstep, const Patch *patch, uint8_t state);
