#include "toolchain/flags.h"

#include "support/text.h"

#include <string.h>

void flags_split(Arena *arena, const char *flags, Strings *words) {
  for (const char *word = flags ? flags : ""; *(word += strspn(word, " \t\n"));
       word += strcspn(word, " \t\n"))
    PUSH(arena, words, arena_strndup(arena, word, strcspn(word, " \t\n")));
}

bool flags_use_lto(const char *flags) {
  return strstr(flags, "-flto") != NULL;
}

const char *flags_unoptimized(Arena *arena, const char *flags) {
  Strings words = {0};
  flags_split(arena, flags, &words);
  Text kept = {.arena = arena};
  text_add(&kept, "-O0");
  for (size_t i = 0; i < words.count; i++) {
    const char *word = words.items[i];
    if (starts_with(word, "-std") || (word[0] == '-' && word[1] && strchr("DUILl", word[1]) && word[2]))
      text_printf(&kept, " %s", word);
  }
  return kept.data;
}
