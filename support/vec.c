#include "support/vec.h"

#include <stdlib.h>
#include <string.h>

void *vec_grow(Arena *arena, const void *items, size_t *capacity, size_t item_size) {
  size_t old = *capacity;
  *capacity = old ? old * 2 : 4;
  void *grown = arena_alloc(arena, *capacity, item_size);
  return old ? memcpy(grown, items, old * item_size) : grown;
}

static int compare_strings(const void *left, const void *right) {
  return strcmp(*(const char *const *)left, *(const char *const *)right);
}

void strings_sort(Strings *strings) {
  if (strings->count) qsort(strings->items, strings->count, sizeof *strings->items, compare_strings);
}

bool strings_have(const Strings *strings, const char *wanted) {
  for (size_t i = 0; i < strings->count; i++)
    if (strcmp(strings->items[i], wanted) == 0) return true;
  return false;
}

void strings_add_missing(Arena *arena, Strings *strings, const Strings *more) {
  for (size_t i = 0; i < more->count; i++)
    if (!strings_have(strings, more->items[i])) PUSH(arena, strings, more->items[i]);
}
