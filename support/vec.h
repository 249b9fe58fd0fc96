// Growable arrays in an arena. A zeroed vector is empty. Pushing may move the items.
#pragma once

#include "support/arena.h"

#include <stdbool.h>

#define VEC(Type)                                                                                            \
  struct {                                                                                                   \
    Type *items;                                                                                             \
    size_t count, capacity;                                                                                  \
  }

typedef VEC(const char *) Strings;

__attribute__((returns_nonnull)) void *vec_grow(Arena *arena, const void *items, size_t *capacity,
                                                size_t item_size);

// The value is evaluated first, so it may read the vector or push to it.
#define PUSH(arena, vec, ...)                                                                                \
  do {                                                                                                       \
    __typeof__(*(vec)->items) pushed_ = __VA_ARGS__;                                                         \
    if ((vec)->count == (vec)->capacity)                                                                     \
      (vec)->items = vec_grow((arena), (vec)->items, &(vec)->capacity, sizeof pushed_);                      \
    (vec)->items[(vec)->count++] = pushed_;                                                                  \
  } while (0)

void strings_sort(Strings *strings);
bool strings_have(const Strings *strings, const char *wanted);
void strings_add_missing(Arena *arena, Strings *strings, const Strings *more);
