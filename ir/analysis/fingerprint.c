#include "ir/analysis/fingerprint.h"

#include <string.h>

static bool parts_equal(FingerprintMemo *memo, const Fingerprint *left, const Fingerprint *right) {
  // For one `left`, no two `right` have the same key.
  uint64_t key = hash_mix((uintptr_t)left, (uintptr_t)right);
  if (map_get(&memo->equal, key) == (uintptr_t)left) return true;
  if (!fingerprints_equal(memo, left, right)) return false;
  map_put(memo->arena, &memo->equal, key, (uintptr_t)left);
  return true;
}

bool fingerprints_equal(FingerprintMemo *memo, const Fingerprint *left, const Fingerprint *right) {
  if (left == right) return true;
  if (left->hash != right->hash || left->is_partial || right->is_partial || left->size != right->size ||
      left->part_count != right->part_count ||
      (left->size && memcmp(left->bytes, right->bytes, left->size) != 0))
    return false;
  for (size_t i = 0; i < left->part_count; i++)
    if (!parts_equal(memo, left->parts[i], right->parts[i])) return false;
  return true;
}
