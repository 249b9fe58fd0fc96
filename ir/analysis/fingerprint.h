// An exact description of a piece of LLVM's IR, which covers hints and unsupported constructs too. Value
// names, type names, metadata numbers and debug info leave no trace in it. Nor do the names of globals: it
// counts them in the order of their first mention, and whoever compares two must match those.
#pragma once

#include "support/map.h"

#include <stdbool.h>

typedef struct Fingerprint {
  uint64_t hash;
  bool is_partial; // something is left out, so it equals no other
  uint32_t depth;  // of its parts
  size_t size, part_count;
  const uint8_t *bytes;
  const struct Fingerprint **parts; // types, attributes and TBAA nodes, which a module describes once
} Fingerprint;

// Remembers the pairs of parts that were found equal.
typedef struct FingerprintMemo {
  Arena *arena;
  Map equal;
} FingerprintMemo;

bool fingerprints_equal(FingerprintMemo *memo, const Fingerprint *left, const Fingerprint *right);
