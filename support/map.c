#include "support/map.h"

#include <string.h>

static MapSlot *find_slot(const Map *map, uint64_t key) {
  size_t mask = map->capacity - 1;
  size_t index = (size_t)hash_mix(0, key) & mask;
  while (map->slots[index].value && map->slots[index].key != key) index = (index + 1) & mask;
  return &map->slots[index];
}

uint64_t map_get(const Map *map, uint64_t key) {
  return map->capacity ? find_slot(map, key)->value : 0;
}

static void grow(Arena *arena, Map *map) {
  Map old = *map;
  map->capacity = old.capacity ? old.capacity * 2 : 8;
  map->slots = NEW_ARRAY(arena, MapSlot, map->capacity);
  for (size_t i = 0; i < old.capacity; i++)
    if (old.slots[i].value) *find_slot(map, old.slots[i].key) = old.slots[i];
}

void map_put(Arena *arena, Map *map, uint64_t key, uint64_t value) {
  if (map->count * 2 >= map->capacity) grow(arena, map);
  MapSlot *slot = find_slot(map, key);
  if (!slot->value) map->count++;
  *slot = (MapSlot){key, value};
}

typedef struct NameEntry {
  const char *name;
  const void *value;
  struct NameEntry *same_hash;
} NameEntry;

static NameEntry *first_entry(const NameMap *map, uint64_t hash) {
  return (NameEntry *)(uintptr_t)map_get(&map->by_hash, hash);
}

void *name_map_get(const NameMap *map, const char *name) {
  for (const NameEntry *entry = first_entry(map, hash_string(name)); entry; entry = entry->same_hash)
    if (strcmp(entry->name, name) == 0) return (void *)entry->value;
  return NULL;
}

// A newer entry shadows an older one of the same name.
void name_map_put(Arena *arena, NameMap *map, const char *name, const void *value) {
  uint64_t hash = hash_string(name);
  NameEntry *entry = NEW(arena, NameEntry);
  *entry = (NameEntry){name, value, first_entry(map, hash)};
  map_put(arena, &map->by_hash, hash, (uintptr_t)entry);
}

uint64_t hash_bytes(const void *data, size_t size) {
  const unsigned char *bytes = data;
  uint64_t hash = 0xcbf29ce484222325U; // FNV-1a
  for (size_t i = 0; i < size; i++) hash = (hash ^ bytes[i]) * 0x100000001b3U;
  return hash;
}

uint64_t hash_string(const char *text) {
  return hash_bytes(text, strlen(text));
}

void *map_entry(Arena *arena, Map *map, uint64_t key, size_t size) {
  void *entry = (void *)(uintptr_t)map_get(map, key);
  if (!entry) map_put(arena, map, key, (uintptr_t)(entry = arena_alloc(arena, 1, size)));
  return entry;
}
