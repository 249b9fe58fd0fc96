#include "support/path_forms.h"

#include "support/file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *without_dots(Arena *arena, const char *path) {
  Strings parts = {0};
  char *rest = arena_strdup(arena, path);
  for (const char *part; (part = strsep(&rest, "/"));) {
    if (string_equal(part, ".."))
      parts.count -= parts.count > 0;
    else if (*part && !string_equal(part, "."))
      PUSH(arena, &parts, part);
  }
  Text text = {.arena = arena};
  for (size_t i = 0; i < parts.count; i++) text_printf(&text, "/%s", parts.items[i]);
  return parts.count ? text.data : "/";
}

const char *path_resolve(Arena *arena, const char *folder, const char *path) {
  char buffer[PATH_MAX];
  if (*path != '/' && *folder) path = path_join(arena, folder, path);
  if (*path != '/' && getcwd(buffer, sizeof buffer)) path = path_join(arena, buffer, path);
  return realpath(path, buffer) ? arena_strdup(arena, buffer) : without_dots(arena, path);
}

const char *path_parent(Arena *arena, const char *path) {
  size_t length = (size_t)(path_basename(path) - path);
  return length > 1 ? arena_strndup(arena, path, length - 1) : "/";
}

// The rest of the path, or null if it lies elsewhere.
static const char *below(const char *folder, const char *path) {
  size_t length = strlen(folder) - ends_with(folder, "/");
  return strncmp(folder, path, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

const char *path_relative(Arena *arena, const char *folder, const char *path) {
  Text text = {.arena = arena};
  for (; *path == '/' && !below(folder, path); folder = path_parent(arena, folder)) text_add(&text, "../");
  text_add(&text, *path == '/' ? below(folder, path) : path);
  return text_string(&text);
}

const char *path_for_user(Arena *arena, const char *path) {
  const char *here = path_resolve(arena, "", "."), *rest = below(here, path);
  return rest && !string_equal(here, "/") ? rest : path;
}
