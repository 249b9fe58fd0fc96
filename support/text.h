// A growing string in an arena. Start one with `Text text = {.arena = arena}`.
#pragma once

#include "support/arena.h"

#include <stdbool.h>

typedef struct Text {
  Arena *arena;
  char *data; // null while empty, else NUL-terminated
  size_t length, capacity;
} Text;

void text_add_bytes(Text *text, const void *bytes, size_t size);
void text_add(Text *text, const char *string);
__attribute__((format(printf, 2, 3))) void text_printf(Text *text, const char *format, ...);
// Adds `word` so that a POSIX shell reads it back as one word.
void text_add_shell_word(Text *text, const char *word);
__attribute__((returns_nonnull)) const char *text_string(const Text *text);

bool starts_with(const char *string, const char *prefix);
bool ends_with(const char *string, const char *suffix);
bool string_equal(const char *left, const char *right);
// Whether a list of words, separated by spaces, has this one. An entry that ends in '*' matches any ending.
bool word_list_has(const char *list, const char *word, size_t length);
