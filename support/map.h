// Hash maps in an arena, keyed by a 64-bit number or by a string. A zeroed map is empty.
// Zero (or null) stands for "absent", so store only other values.
#pragma once

#include "support/arena.h"

#include <stdint.h>

typedef struct MapSlot {
  uint64_t key, value;
} MapSlot;

typedef struct Map {
  MapSlot *slots;
  size_t count, capacity;
} Map;

uint64_t map_get(const Map *map, uint64_t key);
void map_put(Arena *arena, Map *map, uint64_t key, uint64_t value);

static inline void *map_get_pointer(const Map *map, const void *key) {
  return (void *)(uintptr_t)map_get(map, (uintptr_t)key);
}

static inline void map_put_pointer(Arena *arena, Map *map, const void *key, const void *value) {
  map_put(arena, map, (uintptr_t)key, (uintptr_t)value);
}

// Returns the object under `key`, which is made, zeroed, if there is none.
void *map_entry(Arena *arena, Map *map, uint64_t key, size_t size);

// A map whose values are pointers of one type. `typed` is never read; it lets the compiler check them.
#define MAP(PointerType)                                                                                     \
  union {                                                                                                    \
    Map untyped;                                                                                             \
    PointerType typed;                                                                                       \
  }
#define MAP_GET(map, key) ((__typeof__((map)->typed))(uintptr_t)map_get(&(map)->untyped, (uint64_t)(key)))
#define MAP_PUT(arena, map, key, value)                                                                      \
  map_put((arena), &(map)->untyped, (uint64_t)(key), (uintptr_t)(__typeof__((map)->typed)){value})
#define MAP_ENTRY(arena, map, key)                                                                           \
  ((__typeof__((map)->typed))map_entry((arena), &(map)->untyped, (uint64_t)(key), sizeof *(map)->typed))

typedef struct NameMap {
  Map by_hash;
} NameMap;

void *name_map_get(const NameMap *map, const char *name);
// Keeps `name` itself, not a copy.
void name_map_put(Arena *arena, NameMap *map, const char *name, const void *value);

// Hashes are stable across runs and machines, so stored files may contain them.
uint64_t hash_bytes(const void *data, size_t size);
uint64_t hash_string(const char *text);

static inline uint64_t hash_mix(uint64_t seed, uint64_t value) {
  uint64_t mixed = (seed ^ (seed >> 29) ^ 0x2545f4914f6cdd1dU) * 0x9e3779b97f4a7c15U + value;
  mixed = (mixed ^ (mixed >> 32)) * 0xd6e8feb86659fd93U;
  return mixed ^ (mixed >> 32);
}
