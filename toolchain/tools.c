#include "toolchain/tools.h"

#include "support/file.h"
#include "support/process/process.h"

#include <limits.h>
#include <llvm-c/Core.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *tool_version(Arena *arena, const char *tool, Error *error) {
  ProcessResult result;
  const ProcessOptions limits = {.seconds = 60, .output_limit = 1 << 16};
  if (!process_run(arena, (const char *[]){tool, "--version", NULL}, &limits, &result, error)) return NULL;
  const char *output = text_string(&result.out);
  if (!process_succeeded(&result) || !*output) {
    error_set(error, "%s --version: no version, and %s", tool, process_describe_end(arena, &result));
    return NULL;
  }
  const char *line = strstr(output, " version ");
  if (!line) line = output;
  while (line > output && line[-1] != '\n') line--;
  line += strspn(line, " ");
  return arena_strndup(arena, line, strcspn(line, "\n"));
}

unsigned tool_major_version(const char *text, const char *product) {
  static const char WORD[] = " version ";
  for (const char *name = text; (name = strstr(name, product)); name++) {
    const char *rest = name + strlen(product);
    if (starts_with(rest, WORD)) return (unsigned)strtoul(rest + strlen(WORD), NULL, 10);
  }
  return 0;
}

const char *linked_llvm_version(Arena *arena) {
  unsigned major, minor, patch;
  LLVMGetVersion(&major, &minor, &patch);
  return arena_printf(arena, "LLVM version %u.%u.%u", major, minor, patch);
}

void tool_find_releases(Arena *arena, const char *name, Strings *tools) {
  enum { OLDEST_RELEASE = 13, NEWEST_RELEASE = 99 };
  const char *search = getenv("PATH");
  for (int release = OLDEST_RELEASE; search && release <= NEWEST_RELEASE; release++) {
    const char *tool = arena_printf(arena, "%s-%d", name, release), *folder;
    char *rest = arena_strdup(arena, search);
    while ((folder = strsep(&rest, ":")) && !path_exists(path_join(arena, folder, tool))) continue;
    if (folder) PUSH(arena, tools, tool);
  }
}

const char *tool_anchor(Arena *arena, const char *tool) {
  char here[PATH_MAX];
  return tool[0] != '/' && strchr(tool, '/') && getcwd(here, sizeof here) ? path_join(arena, here, tool)
                                                                          : tool;
}

const char *tool_locate_own(Arena *arena, const char *name, Error *error) {
  static const char *const PLACES[] = {".", "../libexec/vptrcheck", "../../bin", "../bin"};
  char folder[PATH_MAX], found[PATH_MAX];
  if (!realpath("/proc/self/exe", folder)) {
    error_set(error, "cannot find %s: /proc/self/exe is not readable", name);
    return NULL;
  }
  folder[path_basename(folder) - folder] = '\0';
  for (size_t i = 0; i < COUNT_OF(PLACES); i++)
    if (realpath(arena_printf(arena, "%s%s/%s", folder, PLACES[i], name), found) && access(found, X_OK) == 0)
      return arena_strdup(arena, found);
  error_set(error, "cannot find %s in %s or in %s../libexec/vptrcheck", name, folder, folder);
  return NULL;
}

bool log_shows_machine_fault(const char *log) {
  // From the C library, clang, gcc, the shells, and ourselves within a repro.sh.
  static const char *const SIGNS[] = {
      "No space left",       "quota exceeded", "Resource temporarily unavailable",
      "Too many open files", "Killed\n",       "command: Terminated",
      "Killed signal",       " Killed  ",      "was killed by",
      "cut short: "};
  for (size_t i = 0; i < COUNT_OF(SIGNS); i++)
    if (strstr(log, SIGNS[i])) return true;
  return false;
}
