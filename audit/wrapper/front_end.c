#include "audit/wrapper/front_end.h"

#include "support/text.h"
#include "toolchain/driver_jobs.h"

#include <string.h>

static bool is_optimized(const Strings *job) {
  size_t level = job_find_prefix(job, "-O");
  return level && !string_equal(job->items[level], "-O0");
}

static void add_option(Arena *arena, Strings *job, const char *option) {
  job_insert(arena, job, job->count - 3, option);
}

Strings job_with_model(Arena *arena, const Strings *job) {
  Strings changed = job_copy(arena, job);
  add_option(arena, &changed, "-fstrict-vtable-pointers");
  if (!is_optimized(job)) {
    // clang tags nothing at -O0. The program still sees the macros of -O0, and its own -D and -U come later.
    add_option(arena, &changed, "-O1");
    job_insert(arena, &changed, 2, "-U__OPTIMIZE__");
    job_insert(arena, &changed, 2, "-D__NO_INLINE__");
  }
  return changed;
}

static bool needs_own_line_tables(const Strings *job) {
  return job_find_prefix(job, "-coverage-notes-file") || job_find_prefix(job, "-fprofile-sample-use");
}

Strings job_to_bitcode(Arena *arena, const Strings *job, const char *bitcode, InstrumentOptions *options) {
  Strings changed = job_with_model(arena, job);
  changed.items[job_find_action(&changed)] = "-emit-llvm-bc";
  changed.items[job_find(&changed, "-o") + 1] = bitcode;
  add_option(arena, &changed, "-disable-llvm-passes");
  bool has_debug_info = job_find_prefix(job, "-debug-info-kind=");
  if (!has_debug_info) add_option(arena, &changed, "-debug-info-kind=line-tables-only");
  // Functions that are inlined this early would be missing from gcov's counts.
  *options = (InstrumentOptions){.inline_first = is_optimized(job) && !needs_own_line_tables(job),
                                 .strip_debug_info = !has_debug_info && !needs_own_line_tables(job)};
  return changed;
}

// The first half has written these files, and its contents are the ones that tools read.
static void keep_side_files(Strings *job) {
  size_t kept = 0;
  for (size_t i = 0; i < job->count; i++) {
    const char *word = job->items[i];
    if (string_equal(word, "-serialize-diagnostic-file"))
      i++;
    else if (!starts_with(word, "-ftime-trace") && !starts_with(word, "-stats-file="))
      job->items[kept++] = word;
  }
  job->count = kept;
}

Strings job_from_bitcode(Arena *arena, const Strings *job, const char *bitcode, const char *output) {
  Strings changed = job_copy(arena, job);
  changed.items[job_find(&changed, "-o") + 1] = output;
  changed.items[changed.count - 2] = "ir";
  changed.items[changed.count - 1] = bitcode;
  keep_side_files(&changed);
  return changed;
}
