#include "support/assertion.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef NDEBUG
#error "Assertions guard verdicts, so vptrcheck cannot be built with NDEBUG"
#endif

#define PROGRAM "vptrcheck: "
#define PREFIX PROGRAM "an internal check failed: "

static const char *relative_to_project(const char *file) {
  size_t root = sizeof __FILE__ - sizeof "support/assertion.c";
  return strncmp(file, __FILE__, root) == 0 ? file + root : file;
}

// assert() calls __assert_fail, and the linker's --wrap sends the calls of our own objects here. Shared
// libraries still reach the C library's.
_Noreturn void report_failed_assertion(const char *condition, const char *file, unsigned line,
                                       const char *function) __asm__("__wrap___assert_fail");

_Noreturn void report_failed_assertion(const char *condition, const char *file, unsigned line,
                                       const char *function) {
  (void)function;
  fail_internal_check(file, line, condition);
}

_Noreturn void fail_internal_check(const char *file, unsigned line, const char *text) {
  fprintf(stderr, PREFIX "%s:%u: %.*s\n", relative_to_project(file), line, (int)strcspn(text, "\n"), text);
  abort();
}

const char *failed_assertion_in(Arena *arena, const char *log, size_t size) {
  if (!size || log[size - 1] != '\n') return NULL;
  const char *end = log + size - 1, *line = end;
  while (line > log && line[-1] != '\n') line--;
  const char *found = memmem(line, (size_t)(end - line), PREFIX, strlen(PREFIX));
  if (!found) return NULL;
  found += strlen(PROGRAM);
  return arena_strndup(arena, found, (size_t)(end - found));
}
