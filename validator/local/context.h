// What the source's path to a region has shown of the values that the region uses: the branches that it took,
// what it assumed, and the pointers that it accessed. Passes use the same, and it saves widening the region.
#pragma once

#include "validator/local/regions.h"

typedef enum KnownKind { KNOWN_TRUE, KNOWN_FALSE, KNOWN_DEFINED, KNOWN_NON_NULL } KnownKind;

typedef struct KnownValue {
  KnownKind kind;
  const IrValue *value; // the source's
} KnownValue;

typedef VEC(KnownValue) KnownValueList;

// `is_used` tells whether the region needs a value of the source.
KnownValueList known_before(const Partition *partition, const Region *region,
                            bool (*is_used)(const void *context, const IrValue *value), const void *context);
