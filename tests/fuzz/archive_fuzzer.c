// Whatever the bytes, every member that the archive reader returns lies within them.
#include "audit/lint/inputs.h"
#include "tests/fuzz/fuzzer.h"

#include <assert.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Bytes bytes = {(const char *)data, size};
  // A thin archive would make us open the files that it names.
  if (!is_archive(bytes) || memcmp(data, "!<arch>", strlen("!<arch>")) != 0) return 0;
  Arena arena = {0};
  LintInput input = {0};
  Error error;
  archive_read(&arena, "fuzz.a", bytes, &input, &error);
  for (size_t i = 0; i < input.units.count; i++) {
    Bytes member = input.units.items[i].contents;
    assert(member.data >= bytes.data && member.size <= size - (size_t)(member.data - bytes.data));
  }
  arena_free(&arena);
  return 0;
}
