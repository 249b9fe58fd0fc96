// Every input is read as each kind of log, and as a pipeline.
#include "tests/fuzz/fuzzer.h"
#include "toolchain/pass_log.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Arena arena = {0};
  const char *text = arena_strndup(&arena, (const char *)data, size), *end = text + strlen(text);
  ChangeLog log = {.next = text};
  for (Change change; change_log_next(&arena, &log, &change);)
    assert(text <= change.before.data && change.before.data + change.before.size <= change.after.data &&
           change.after.data + change.after.size <= end);
  last_pass_in_log(&arena, text);
  Strings parts = pipeline_split(&arena, pipeline_normalize(&arena, text, VPTRCHECK_LLVM));
  for (size_t i = 0; i < parts.count; i++) pipeline_only_pass(&arena, parts.items[i]);
  arena_free(&arena);
  return 0;
}
