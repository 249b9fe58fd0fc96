// Rewriting old or new IR text must keep every line's number, whatever the text.
#include "ir/text/unknown_syntax.h"
#include "ir/text/upgrade.h"
#include "tests/fuzz/fuzzer.h"

#include <string.h>

static size_t count_lines(const char *text) {
  size_t count = 0;
  for (; *text; text++) count += *text == '\n';
  return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Arena arena = {0};
  const char *text = arena_strndup(&arena, (const char *)data, size), *upgraded = upgrade_text(&arena, text);
  assert(!upgraded || count_lines(upgraded) == count_lines(text));
  const char *lowered = dialect_lower(&arena, text);
  assert(count_lines(lowered) == count_lines(text));
  dialect_restore(&arena, lowered);
  const SyntaxError error = {text + strlen(text) / 2,
                             size % 2 ? "expected instruction opcode" : "expected type"};
  const char *repairs[] = {unknown_as_attribute(&arena, text, error), unknown_set_aside(&arena, text, error)};
  for (size_t i = 0; i < COUNT_OF(repairs); i++)
    assert(!repairs[i] || count_lines(repairs[i]) == count_lines(text));
  arena_free(&arena);
  return 0;
}
