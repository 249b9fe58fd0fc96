#include "check/project/keys.h"

#include "support/file.h"
#include "support/path_forms.h"
#include "support/process/process.h"
#include "toolchain/driver_jobs.h"

#include <string.h>
#include <sys/stat.h>

enum { LARGEST_INPUT = 1 << 30 };

Digest digest_of_file(const char *path) {
  Arena arena = {0};
  Text contents = {.arena = &arena};
  Error error;
  struct stat status;
  Sha256 hash = sha256_start();
  if (stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
      file_read(path, LARGEST_INPUT, &contents, &error))
    sha256_add_field(&hash, text_string(&contents), contents.length);
  arena_free(&arena);
  return sha256_finish(hash);
}

// LLVM is too large to read for each run, so its files count by their size and date, as they do for ccache.
static void add_stamp(Sha256 *hash, const char *path) {
  struct stat status = {0};
  stat(path, &status);
  const int64_t stamp[] = {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
  sha256_add_field(hash, stamp, sizeof stamp);
}

// With this variable, the dynamic loader lists a program's libraries as "NAME => PATH (ADDRESS)", and stops.
static bool add_libraries(Arena *arena, Sha256 *hash, const char *program, Error *error) {
  const ProcessOptions options = {.environment = (const char *[]){"LD_TRACE_LOADED_OBJECTS=1", NULL}};
  ProcessResult result;
  if (!process_run(arena, (const char *[]){program, "--version", NULL}, &options, &result, error))
    return false;
  for (const char *next = text_string(&result.out), *end;
       (next = strstr(next, "=> ")) && (end = strstr(next, " (0x")); next = end)
    add_stamp(hash, arena_strndup(arena, next + 3, (size_t)(end - next - 3)));
  return true;
}

bool key_of_tools(Arena *arena, const char *cc, const char *scratch, Digest *key, Error *error) {
  const char *words[] = {"-fsyntax-only", "-xc++", "-"};
  JobList list;
  if (!jobs_list(arena, cc, &(Strings){.items = words, .count = COUNT_OF(words)}, scratch, &list, error))
    return false;
  if (!list.major_version || !list.jobs.count)
    return error_set(error, "%s: is not clang, and only clang has -fstrict-vtable-pointers", cc);
  const char *self = path_resolve(arena, "", "/proc/self/exe"), *clang = list.jobs.items[0].items[0];
  Sha256 hash = sha256_start();
  sha256_add_string(&hash, VPTRCHECK_VERSION);
  sha256_add_string(&hash, digest_of_file("/proc/self/exe").hex);
  sha256_add_string(&hash, list.banner);
  add_stamp(&hash, clang);
  if (!add_libraries(arena, &hash, self, error) || !add_libraries(arena, &hash, clang, error)) return false;
  *key = sha256_finish(hash);
  return true;
}

static void add_file(FileDigests *digests, Sha256 *hash, const char *folder, const char *name) {
  Arena scratch = {0};
  const char *path = *name == '/' ? name : path_join(&scratch, folder, name);
  Digest *digest = name_map_get(&digests->by_path, path);
  if (!digest) {
    digest = NEW(&digests->arena, Digest);
    *digest = digest_of_file(path);
    name_map_put(&digests->arena, &digests->by_path, arena_strdup(&digests->arena, path), digest);
  }
  sha256_add_string(hash, name);
  sha256_add_string(hash, digest->hex);
  arena_free(&scratch);
}

// A rule of make: blanks and '#' in a name follow a backslash, and '$' is doubled.
static Strings prerequisites(Arena *arena, const char *rule) {
  Strings names = {0};
  for (const char *next = strchrnul(rule, ':'); *next;) {
    next++; // past the separator
    Text name = {.arena = arena};
    for (; *next && *next != ' ' && *next != '\n' && !starts_with(next, "\\\n"); next++) {
      if (starts_with(next, "\\ ") || starts_with(next, "\\#") || starts_with(next, "$$")) next++;
      text_add_bytes(&name, next, 1);
    }
    if (name.length) PUSH(arena, &names, name.data);
  }
  return names;
}

Digest key_of_source(FileDigests *digests, const Digest *tools, const ProjectFile *file, const char *rule) {
  Arena arena = {0};
  Sha256 hash = sha256_start();
  sha256_add_string(&hash, tools->hex);
  sha256_add_string(&hash, file->folder);
  add_file(digests, &hash, file->folder, file->path);
  // An option may name a file that is no header, such as a profile.
  for (size_t i = 0; i < file->flags.words.count; i++) {
    const char *word = file->flags.words.items[i], *equals = strrchr(word, '=');
    sha256_add_string(&hash, word);
    add_file(digests, &hash, file->folder, equals ? equals + 1 : word);
  }
  Strings headers = prerequisites(&arena, rule);
  for (size_t i = 0; i < headers.count; i++) add_file(digests, &hash, file->folder, headers.items[i]);
  arena_free(&arena);
  return sha256_finish(hash);
}

Digest key_for(const Digest *base, const char *purpose) {
  Sha256 hash = sha256_start();
  sha256_add_string(&hash, base->hex);
  sha256_add_string(&hash, purpose);
  return sha256_finish(hash);
}
