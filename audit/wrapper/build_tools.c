#include "audit/wrapper/build_tools.h"

#include "support/file.h"
#include "support/map.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// CMake identifies the compiler in BUILD/CMakeFiles/VERSION/CompilerIdCXX.
void prepare_dependency_scan(Arena *arena) {
  const char *command = getenv("CXX");
  char here[PATH_MAX];
  if (!command || !strstr(command, " c++") || !getcwd(here, sizeof here) ||
      !ends_with(here, "/CompilerIdCXX") || !strstr(here, "/CMakeFiles/"))
    return;
  int file = open(path_join(arena, here, "../../../c++"), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file >= 0) close(file);
}

static bool is_run_by_ccache(Arena *arena) {
  char parent[PATH_MAX];
  return realpath(arena_printf(arena, "/proc/%d/exe", (int)getppid()), parent) &&
         string_equal(path_basename(parent), "ccache");
}

// As ccache tells compilers apart by default.
static uint64_t mix_file_stamp(uint64_t hash, const char *path) {
  struct stat status;
  if (stat(path, &status) != 0) return hash;
  return hash_mix(hash_mix(hash, (uint64_t)status.st_size), (uint64_t)status.st_mtime);
}

// The line marker names a file that does not exist, which also keeps ccache from its direct mode. In that
// mode it would not run the wrapper at all.
bool identify_compiler_to_ccache(Arena *arena, const JobList *jobs, const Strings *job, Error *error) {
  if (!job_find(job, "-E") || !job_find(job, "-o") || !is_run_by_ccache(arena)) return true;
  uint64_t identity =
      mix_file_stamp(mix_file_stamp(hash_string(jobs->banner), job->items[0]), "/proc/self/exe");
  const char *marker = arena_printf(arena, "# 1 \"/vptrcheck-compiler-%016" PRIx64 "\"\n", identity);
  const char *path = job_output(job);
  int file = string_equal(path, "-") ? dup(STDOUT_FILENO) : open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
  bool ok = (file >= 0 && write_all(file, marker, strlen(marker))) ||
            error_set(error, "%s: cannot write: %s", path, strerror(errno));
  if (file >= 0) close(file);
  return ok;
}
