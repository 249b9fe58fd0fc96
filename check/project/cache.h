// Results of earlier runs, a file for each key. An entry appears whole or not at all, so runs share a cache
// without locks. Each carries a checksum: one that is damaged is a miss.
#pragma once

#include "support/error.h"
#include "support/sha256.h"
#include "support/text.h"

typedef struct Cache {
  const char *folder; // null if nothing is kept
  uint64_t limit;     // in bytes
} Cache;

// $XDG_CACHE_HOME/vptrcheck or ~/.cache/vptrcheck; null if neither variable is set.
const char *cache_default_folder(Arena *arena);
bool cache_open(Arena *arena, const char *folder, uint64_t limit, Cache *cache, Error *error);

// Fills `contents`, which is empty.
bool cache_get(const Cache *cache, const Digest *key, Text *contents);
// An entry that cannot be written is only a later miss.
void cache_put(const Cache *cache, const Digest *key, const void *data, size_t size);
// Removes the entries that were used longest ago, until the rest fit the limit.
void cache_trim(const Cache *cache);
