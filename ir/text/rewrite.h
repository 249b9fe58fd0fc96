// Replaces pieces of a text, from left to right. Every line keeps its number.
#pragma once

#include "ir/text/scan.h"

typedef struct Rewrite {
  Text out;
  const char *copied; // the text before this has been written
  bool changed;
} Rewrite;

static inline Rewrite rewrite_start(Arena *arena, const char *text) {
  return (Rewrite){.out.arena = arena, .copied = text};
}

// The replacement is one line. The line breaks of what it replaces follow it.
void rewrite_replace(Rewrite *rewrite, const char *start, const char *end, const char *replacement);
void rewrite_token_as(Rewrite *rewrite, Token token, const char *replacement);
// The text itself, not a copy, if nothing was replaced.
const char *rewrite_finish(Rewrite *rewrite);
