// Encodings, and the checks that run on text before and after LLVM's parser. Each input is tried as it is,
// and as UTF-16, which must decode to the same.
#include "ir/load/check.h"
#include "ir/load/decode.h"
#include "ir/text/scan.h"
#include "tests/fuzz/fuzzer.h"

#include <string.h>

static void check_utf16(Arena *arena, const IrInput *decoded) {
  char *wide = arena_alloc(arena, 2 * decoded->size + 3, 1);
  memcpy(wide, "\xff\xfe", 3);
  for (size_t i = 0; i < decoded->size; i++) {
    if (decoded->data[i] < ' ' && decoded->data[i] != '\n') return;
    wide[2 * i + 2] = decoded->data[i];
  }
  IrInput again = {.path = "wide", .data = wide, .size = 2 * decoded->size + 2};
  Error error;
  bool ok = decode_input(arena, &again, &error);
  assert(ok ? string_equal(again.data, decoded->data) : starts_with(decoded->data, "BC"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Arena arena = {0};
  IrInput input = {.path = "input", .data = arena_strndup(&arena, (const char *)data, size), .size = size};
  Error error;
  if (decode_input(&arena, &input, &error) && !input.is_bitcode) {
    assert(input.data[input.size] == '\0');
    check_utf16(&arena, &input);
    if (check_text(&arena, &input, &error)) scan_definitions(&arena, input.data);
    explain_parse_failure(&(LoadedModule){.input = input}, input.data, &error);
  }
  arena_free(&arena);
  return 0;
}
