// Refinement of values and memory. Comparing builds the maps from the target's objects and groups to the
// source's. A mismatch that some other execution of the source might remove is excused, never reported.
#pragma once

#include "validator/replay/effect_summary.h"

// Where a value leaves the function, and so can be observed.
typedef struct ObservationPoint {
  Where where;
  uint32_t index;     // AT_ARGUMENT
  Object *object;     // AT_MEMORY
  uint64_t offset;    // AT_MEMORY
  EscapeLevel escape; // what the outside gets to do with the object that it points into
  bool by_value;      // provenance does not count
} ObservationPoint;

// Each of these returns false once the run is over.
bool compare_value(Lockstep *lockstep, const IrType *type, const Scalar *source, const Scalar *target,
                   const ObservationPoint *point);
// The memory that a callee may read. `summary` is null at the exit.
bool compare_memory(Lockstep *lockstep, const EffectSummary *summary);
// The bytes of a byval argument.
bool compare_pointees(Lockstep *lockstep, const Scalar *source, const Scalar *target, uint64_t size);
// The target's pins and invariance in what the outside can reach.
bool compare_invariants(Lockstep *lockstep);

// Records the first difference between the sides, and ignores later ones. Returns false.
bool report_difference(Lockstep *lockstep, const Difference *difference);
