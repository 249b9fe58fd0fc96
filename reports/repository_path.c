#include "reports/repository_path.h"

#include "support/file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// By its spelling alone. `path` is a full path.
static const char *without_dots(Arena *arena, const char *path) {
  char *plain = arena_alloc(arena, strlen(path) + 2, 1), *end = plain;
  while (*(path += strspn(path, "/"))) {
    size_t length = strcspn(path, "/");
    if (length == 2 && starts_with(path, "..")) {
      if (end > plain) end = memrchr(plain, '/', (size_t)(end - plain));
    } else if (length != 1 || *path != '.') {
      *end++ = '/';
      end = mempcpy(end, path, length);
    }
    path += length;
  }
  *end = '\0';
  return plain;
}

// Resolves links among the folders, as the working folder has them resolved. The file may itself be a link.
static const char *full_path(Arena *arena, const char *here, const char *path) {
  const char *full = *path == '/' ? path : path_join(arena, here, path), *name = strrchr(full, '/') + 1;
  char folder[PATH_MAX];
  if (realpath(arena_strndup(arena, full, (size_t)(name - full)), folder))
    full = path_join(arena, folder, name);
  return without_dots(arena, full);
}

// The nearest folder at or above `start` that has a .git, or null.
static const char *repository_of(Arena *arena, const char *start) {
  char *folder = arena_strdup(arena, start);
  for (char *slash; (slash = strrchr(folder, '/')); *slash = '\0')
    if (path_exists(path_join(arena, folder, ".git"))) return folder;
  return NULL;
}

static const char *path_below(const char *folder, const char *path) {
  return folder && starts_with(path, folder) && path[strlen(folder)] == '/' ? path + strlen(folder) + 1
                                                                            : NULL;
}

// The repository of the working folder comes first, so that a submodule's files keep their prefix.
const char *repository_path(Arena *arena, const char *path) {
  char here[PATH_MAX];
  if (!getcwd(here, sizeof here)) return path;
  const char *full = full_path(arena, here, path), *relative = path_below(repository_of(arena, here), full);
  if (!relative) relative = path_below(repository_of(arena, full), full);
  if (!relative) relative = path_below(here, full);
  return relative ? relative : full;
}
