// The upgrade of old IR text must keep every line's number, whatever the text.
#include "ir/text/upgrade.h"
#include "tests/fuzz/fuzzer.h"

static size_t count_lines(const char *text) {
  size_t count = 0;
  for (; *text; text++) count += *text == '\n';
  return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Arena arena = {0};
  const char *text = arena_strndup(&arena, (const char *)data, size), *upgraded = upgrade_text(&arena, text);
  assert(!upgraded || count_lines(upgraded) == count_lines(text));
  arena_free(&arena);
  return 0;
}
