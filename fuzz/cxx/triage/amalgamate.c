#include "fuzz/cxx/triage/amalgamate.h"

#include "support/file.h"
#include "support/map.h"
#include "support/path_forms.h"
#include "toolchain/cxx_build.h"

#include <string.h>

enum { LARGEST_SOURCE = 1 << 24 };

typedef struct Header {
  size_t number;
  bool is_open;    // it is being read, so a cycle of includes ends here
  bool is_settled; // it is read once only, and has been, under no condition
  bool was_read;
} Header;

typedef struct Amalgamator {
  Arena *arena;
  Strings folders;
  Text source, located;
  NameMap headers;
  size_t header_count, conditions; // open ones
  Error *error;
} Amalgamator;

static void add_line(Amalgamator *amalgamator, const char *line) {
  text_printf(&amalgamator->source, "%s\n", line);
  text_printf(&amalgamator->located, "%s\n", line);
}

static void mark_place(Amalgamator *amalgamator, const char *path, size_t line) {
  text_printf(&amalgamator->located, "#line %zu \"", line);
  for (; *path; path++) text_printf(&amalgamator->located, strchr("\"\\", *path) ? "\\%c" : "%c", *path);
  text_add(&amalgamator->located, "\"\n");
}

// What follows the directive, or null if the line is not that one.
static const char *after_directive(const char *line, const char *name) {
  line += strspn(line, " \t");
  if (*line != '#') return NULL;
  line += 1 + strspn(line + 1, " \t");
  return starts_with(line, name) ? line + strlen(name) + strspn(line + strlen(name), " \t") : NULL;
}

static bool is_pragma_once(const char *line) {
  const char *pragma = after_directive(line, "pragma");
  return pragma && starts_with(pragma, "once");
}

// Null unless the line includes a local header.
static const char *included_path(const Amalgamator *amalgamator, const char *includer, const char *line) {
  Arena *arena = amalgamator->arena;
  const char *operand = after_directive(line, "include");
  if (!operand || (*operand != '"' && *operand != '<')) return NULL;
  const char *name = arena_strndup(arena, operand + 1, strcspn(operand + 1, "\">"));
  const char *path = arena_printf(
      arena, "%.*s%s", *name == '/' ? 0 : (int)(path_basename(includer) - includer), includer, name);
  if (*operand == '"' && path_exists(path) && !path_is_folder(path)) return path;
  for (size_t i = 0; i < amalgamator->folders.count; i++) {
    path = path_join(arena, amalgamator->folders.items[i], name);
    if (path_exists(path) && !path_is_folder(path)) return path;
  }
  return NULL;
}

static bool read_lines(Amalgamator *amalgamator, const char *path, Strings *lines) {
  Text text = {.arena = amalgamator->arena};
  if (!file_read(path, LARGEST_SOURCE, &text, amalgamator->error)) return false;
  if (strlen(text_string(&text)) != text.length)
    return error_set(amalgamator->error, "%s: has a NUL byte, so it is not C++ in UTF-8", path);
  if (amalgamator->source.length > LARGEST_SOURCE)
    return error_set(amalgamator->error, "%s: with its headers, the program is larger than 16 MB", path);
  static const char MARK[] = "\xef\xbb\xbf";
  char *rest = text.data && starts_with(text.data, MARK) ? text.data + strlen(MARK) : text.data;
  while (rest && *rest) PUSH(amalgamator->arena, lines, strsep(&rest, "\n"));
  return true;
}

static bool add_file(Amalgamator *amalgamator, const char *path);

static bool add_lines(Amalgamator *amalgamator, const char *path, const Strings *lines) {
  mark_place(amalgamator, path, 1);
  for (size_t i = 0; i < lines->count; i++) {
    const char *line = lines->items[i], *header = included_path(amalgamator, path, line);
    if (after_directive(line, "if")) amalgamator->conditions++;
    if (after_directive(line, "endif") && amalgamator->conditions) amalgamator->conditions--;
    if (header && !add_file(amalgamator, header)) return false;
    if (header || is_pragma_once(line))
      mark_place(amalgamator, path, i + 2);
    else
      add_line(amalgamator, line);
  }
  return true;
}

// `#pragma once` means nothing inside another file. Under a condition it becomes an include guard.
static bool add_file(Amalgamator *amalgamator, const char *path) {
  Arena *arena = amalgamator->arena;
  const char *real = path_resolve(arena, "", path);
  Header *header = name_map_get(&amalgamator->headers, real);
  if (!header) {
    name_map_put(arena, &amalgamator->headers, real, header = NEW(arena, Header));
    header->number = ++amalgamator->header_count;
  }
  Strings lines = {0};
  if (header->is_open || header->is_settled) return true;
  if (!read_lines(amalgamator, path, &lines)) return false;
  bool is_once = false;
  for (size_t i = 0; i < lines.count; i++) is_once |= is_pragma_once(lines.items[i]);
  bool needs_guard = is_once && (amalgamator->conditions || header->was_read);
  header->is_settled = is_once && !amalgamator->conditions;
  header->is_open = header->was_read = true;
  if (needs_guard)
    add_line(amalgamator,
             arena_printf(arena, "#ifndef HEADER_%zu\n#define HEADER_%zu", header->number, header->number));
  bool ok = add_lines(amalgamator, path, &lines);
  if (needs_guard) add_line(amalgamator, "#endif");
  header->is_open = false;
  return ok;
}

// The system's own folders hold no local headers.
static Strings include_folders(Arena *arena, const char *flags) {
  Strings words = {0}, folders = {0};
  flags_split(arena, flags, &words);
  for (size_t i = 0; i < words.count; i++) {
    const char *word = words.items[i];
    const char *folder = starts_with(word, "-I") ? word + 2 : starts_with(word, "-iquote") ? word + 7 : NULL;
    if (folder && !*folder && i + 1 < words.count) folder = words.items[++i];
    if (folder && !starts_with(folder, "/usr/include") && !starts_with(folder, "/usr/lib"))
      PUSH(arena, &folders, folder);
  }
  return folders;
}

bool amalgamate(Arena *arena, const Strings *paths, const char *flags, Amalgam *amalgam, Error *error) {
  if (paths->count > MOST_PARTS)
    return error_set(error, "at most %d files of C++ can be reduced together", MOST_PARTS);
  Amalgamator amalgamator = {.arena = arena,
                             .folders = include_folders(arena, flags),
                             .source.arena = arena,
                             .located.arena = arena,
                             .error = error};
  for (size_t i = 0; i < paths->count; i++) {
    amalgamator.headers = (NameMap){0};
    if (paths->count > 1) add_line(&amalgamator, arena_printf(arena, PART_CONDITION "%zu", i + 1));
    if (!add_file(&amalgamator, paths->items[i])) return false;
    if (paths->count > 1) add_line(&amalgamator, "#endif");
  }
  *amalgam = (Amalgam){text_string(&amalgamator.source), text_string(&amalgamator.located)};
  return true;
}
