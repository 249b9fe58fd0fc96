#include "toolchain/bisect.h"

#include "toolchain/pass_log.h"

#include <stdlib.h>
#include <string.h>

// The lines are "BISECT: running pass (NUMBER) NAME on UNIT".
static const char PASS_LINE[] = "BISECT: running pass (";

unsigned bisect_count_passes(const char *log) {
  unsigned count = 0;
  for (; (log = strstr(log, PASS_LINE)); log++) count = (unsigned)strtoul(log + strlen(PASS_LINE), NULL, 10);
  return count;
}

const char *bisect_pass_name(Arena *arena, const char *log, unsigned number) {
  const char *start = arena_printf(arena, "%s%u) ", PASS_LINE, number), *line = strstr(log, start);
  const char *end = line ? strstr(line, " on ") : NULL;
  if (!end) return "unknown";
  line += strlen(start);
  const char *name = arena_strndup(arena, line, (size_t)(end - line));
  // The back end's passes have titles, not names that a pipeline knows.
  return strchr(name, ' ') ? name : pass_pipeline_name(arena, name);
}

const char *bisect_compile_flags(Arena *arena, unsigned limit) {
  return arena_printf(arena, "-mllvm -opt-bisect-limit=%u", limit);
}

const char *bisect_link_flags(Arena *arena, unsigned limit) {
  return arena_printf(arena, "-Wl,-plugin-opt=jobs=1,-plugin-opt=-opt-bisect-limit=%u", limit);
}

bool bisect_search(unsigned count, BisectProbe probe, void *context, unsigned *first_bad) {
  unsigned good = 0, bad = count;
  bool fails;
  while (bad - good > 1) {
    unsigned limit = good + (bad - good) / 2;
    if (!probe(context, limit, &fails)) return false;
    *(fails ? &bad : &good) = limit;
  }
  if (!good && !probe(context, 0, &fails)) return false;
  *first_bad = !good && fails ? 0 : bad;
  return true;
}
