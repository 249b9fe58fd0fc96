#include "support/text.h"

#include <stdio.h>
#include <string.h>

static char *reserve(Text *text, size_t extra) {
  if (!text->data || text->length + extra >= text->capacity) {
    text->capacity = (text->length + extra) * 2 + 64;
    char *grown = arena_alloc(text->arena, text->capacity, 1);
    if (text->data) memcpy(grown, text->data, text->length);
    text->data = grown;
  }
  return text->data + text->length;
}

void text_add_bytes(Text *text, const void *bytes, size_t size) {
  char *end = reserve(text, size);
  if (size) memcpy(end, bytes, size);
  end[size] = '\0';
  text->length += size;
}

void text_add(Text *text, const char *string) {
  text_add_bytes(text, string, strlen(string));
}

void text_printf(Text *text, const char *format, ...) {
  char small[256];
  va_list args;
  va_start(args, format);
  int length = vsnprintf(small, sizeof small, format, args);
  va_end(args);
  if (length < 0) return;
  if ((size_t)length < sizeof small) {
    text_add_bytes(text, small, (size_t)length);
    return;
  }
  va_start(args, format);
  vsnprintf(reserve(text, (size_t)length), (size_t)length + 1, format, args);
  va_end(args);
  text->length += (size_t)length;
}

void text_add_shell_word(Text *text, const char *word) {
  static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-_=/.,:@%";
  if (*word && word[strspn(word, plain)] == '\0') {
    text_add(text, word);
    return;
  }
  text_add(text, "'");
  for (; *word; word++) {
    if (*word == '\'')
      text_add(text, "'\\''");
    else
      text_add_bytes(text, word, 1);
  }
  text_add(text, "'");
}

const char *text_string(const Text *text) {
  return text->data ? text->data : "";
}

bool starts_with(const char *string, const char *prefix) {
  return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool ends_with(const char *string, const char *suffix) {
  size_t length = strlen(string), suffix_length = strlen(suffix);
  return length >= suffix_length && strcmp(string + length - suffix_length, suffix) == 0;
}

bool string_equal(const char *left, const char *right) {
  return strcmp(left, right) == 0;
}

bool word_list_has(const char *list, const char *word, size_t length) {
  while (*list) {
    size_t size = strcspn(list, " ");
    bool is_prefix = list[size - 1] == '*';
    if ((is_prefix ? length >= size - 1 : length == size) && memcmp(list, word, size - is_prefix) == 0)
      return true;
    list += size + (list[size] == ' ');
  }
  return false;
}
