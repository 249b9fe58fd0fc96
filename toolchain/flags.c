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
  static const char WITH_VALUE[] = "-D -U -I -L -l -include -isystem -iquote -target --sysroot";
  static const char ALONE[] =
      "-std* -D* -U* -I* -L* -l* -isystem* -iquote* --target=* --sysroot=* -m32 -m64 "
      "-march=* -pthread -fms-* -fno-exceptions -fno-rtti -fsigned-char -funsigned-char -fwrapv";
  Strings words = {0};
  flags_split(arena, flags, &words);
  Text kept = {.arena = arena};
  text_add(&kept, "-O0");
  for (size_t i = 0; i < words.count; i++) {
    const char *word = words.items[i];
    size_t length = strlen(word);
    if (word_list_has(WITH_VALUE, word, length) && i + 1 < words.count)
      text_printf(&kept, " %s %s", word, words.items[++i]);
    else if (word_list_has(ALONE, word, length))
      text_printf(&kept, " %s", word);
  }
  return kept.data;
}
