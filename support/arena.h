// An arena owns many small allocations and frees them all at once. A zeroed Arena is ready for use.
// Running out of memory aborts: work whose size the input decides runs in a child with a memory cap.
#pragma once

#include <stdarg.h>
#include <stddef.h>

typedef struct ArenaChunk ArenaChunk;

typedef struct Arena {
  ArenaChunk *chunk;
  size_t used; // bytes taken from the newest chunk
} Arena;

// Returns zeroed memory, aligned for any type. Never null.
__attribute__((returns_nonnull)) void *arena_alloc(Arena *arena, size_t count, size_t size);
__attribute__((returns_nonnull)) void *arena_copy(Arena *arena, const void *data, size_t size);
__attribute__((returns_nonnull)) char *arena_strndup(Arena *arena, const char *text, size_t length);
__attribute__((returns_nonnull)) char *arena_strdup(Arena *arena, const char *text);
__attribute__((format(printf, 2, 3), returns_nonnull)) char *arena_printf(Arena *arena, const char *format,
                                                                          ...);
__attribute__((format(printf, 2, 0))) char *arena_vprintf(Arena *arena, const char *format, va_list args);

// Ends every allocation but keeps the newest chunk, for loops that refill the arena.
void arena_reset(Arena *arena);
void arena_free(Arena *arena);

#define NEW(arena, Type) ((Type *)arena_alloc((arena), 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_alloc((arena), (count), sizeof(Type)))
// The object that `pointer` points to, which is made on first use.
#define ON_DEMAND(arena, pointer)                                                                            \
  ((pointer) ? (pointer) : ((pointer) = arena_alloc((arena), 1, sizeof *(pointer))))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
