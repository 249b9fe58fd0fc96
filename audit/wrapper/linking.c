// A program or a shared library gets a copy of the runtime and exports it, so the dynamic linker picks one
// for all. Where the link would hide that copy, it refers to the shared runtime instead.
#include "audit/wrapper/linking.h"

#include "audit/runtime/abi.h"
#include "support/file.h"
#include "toolchain/driver_jobs.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char STATIC_RUNTIME[] = "libvptrcheck_rt.a", SHARED_RUNTIME[] = "libvptrcheck_rt.so";

bool job_is_final_link(const Strings *job) {
  return job_find(job, "--eh-frame-hdr") && !job_find(job, "-r") && !job_find(job, "--relocatable");
}

// Empty if the file does not exist.
static const char *folder_of(Arena *arena, const char *file) {
  char path[PATH_MAX];
  return realpath(file, path) ? arena_strndup(arena, path, (size_t)(strrchr(path, '/') - path)) : "";
}

static const char *find_runtime(Arena *arena, const char *chosen, Error *error) {
  static const char *const PLACES[] = {".", "../lib/vptrcheck", "../lib64/vptrcheck", "../lib"};
  if (chosen) {
    if (!path_exists(chosen)) error_set(error, "%s: no such runtime library", chosen);
    return path_exists(chosen) ? chosen : NULL;
  }
  const char *folder = folder_of(arena, "/proc/self/exe");
  for (size_t i = 0; i < COUNT_OF(PLACES); i++) {
    const char *path = arena_printf(arena, "%s/%s/%s", *folder ? folder : ".", PLACES[i], STATIC_RUNTIME);
    if (path_exists(path)) return path;
  }
  error_set(error, "%s is neither in %s nor in %s/../lib/vptrcheck; set VPTRCHECK_RUNTIME to its path",
            STATIC_RUNTIME, folder, folder);
  return NULL;
}

// The linker's own response files might hold any option.
static bool may_hide_symbols(const Strings *job) {
  static const char *const OPTIONS[] = {"exclude-libs", "version-script", "Bsymbolic", "dynamic-list"};
  for (size_t i = 1; i < job->count; i++) {
    const char *word = job->items[i];
    if (word[0] == '@') return true;
    for (size_t j = 0; word[0] == '-' && j < COUNT_OF(OPTIONS); j++)
      if (starts_with(word + strspn(word, "-"), OPTIONS[j])) return true;
  }
  return false;
}

// It has no soname, so the output records this full path.
static const char *find_shared_runtime(Arena *arena, const char *static_runtime) {
  const char *path = path_join(arena, folder_of(arena, static_runtime), SHARED_RUNTIME);
  if (path_exists(path)) return path;
  fprintf(stderr,
          "vptrcheck: warning: %s is missing, and this link hides symbols; "
          "stale pointers that cross its boundary will be missed\n",
          path);
  return NULL;
}

bool job_add_runtime(Arena *arena, Strings *job, const char *chosen, Error *error) {
  static const char EXPORT[] = "--export-dynamic-symbol=" RUNTIME_PREFIX "*";
  const char *runtime = find_runtime(arena, chosen, error);
  if (!runtime) return false;
  bool is_static = job_find(job, "-static");
  const char *shared = !is_static && may_hide_symbols(job) ? find_shared_runtime(arena, runtime) : NULL;
  const char *const words[] = {"--push-state", shared ? "--no-as-needed" : "--whole-archive",
                               shared ? shared : runtime, "--pop-state", EXPORT};
  // After the start-up files and before the libraries.
  size_t place = 1;
  while (place < job->count && !starts_with(job->items[place], "-L")) place++;
  size_t count = COUNT_OF(words) - (is_static || shared);
  for (size_t i = 0; i < count; i++) job_insert(arena, job, place + i, words[i]);
  return true;
}
