// Each line of the input is the text of one attribute.
#include "ir/load/reader/attribute_text.h"
#include "tests/fuzz/fuzzer.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Arena arena = {0};
  char *rest = arena_strndup(&arena, (const char *)data, size);
  for (const char *line; (line = strsep(&rest, "\n"));) {
    ParsedAttribute parsed = parse_attribute(&arena, line);
    for (uint32_t i = 0; parsed.on_value && i < parsed.value.initializes_count; i++)
      assert(parsed.value.initializes[i].start < parsed.value.initializes[i].end);
    assert(!parsed.on_value || !parsed.value.range_count ||
           (parsed.value.ranges->low && parsed.value.ranges->high));
  }
  arena_free(&arena);
  return 0;
}
