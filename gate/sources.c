#include "gate/sources.h"

#include "ir/load/load.h"
#include "support/file.h"
#include "support/map.h"
#include "support/text_file.h"
#include "validator/lit/script.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_PROGRAM = 1 << 30 };
static const char *const IR_ENDINGS[] = {".ll", ".bc", NULL};
static const char *const CXX_ENDINGS[] = {".cpp", ".cc", ".cxx", NULL};

const char *source_kind_name(SourceKind kind) {
  static const char *const NAMES[] = {"pair", "module", "program", "finding", "test", "other"};
  return NAMES[kind];
}

static bool ends_with_any(const char *path, const char *const *endings) {
  while (*endings && !path_has_extension(path, *endings)) endings++;
  return *endings != NULL;
}

// The values of the lines `COMMENT KEY VALUE`, joined by `separator`; null if there is no such line.
static const char *directive(Arena *arena, const char *text, const char *comment, const char *key,
                             const char *separator) {
  Text values = {.arena = arena};
  bool found = false;
  for (; *text; text += strcspn(text, "\n")) {
    text += strspn(text, " \t\r\n");
    if (!starts_with(text, comment)) continue;
    text += strspn(text, comment);
    text += strspn(text, " \t");
    if (!starts_with(text, key)) continue;
    text += strlen(key) + strspn(text + strlen(key), " \t");
    size_t length = strcspn(text, "\n");
    while (length && strchr(" \t\r", text[length - 1])) length--;
    text_printf(&values, "%s%.*s", found ? separator : "", (int)length, text);
    found = true;
  }
  return found ? text_string(&values) : NULL;
}

static bool looks_like_pair(const char *path, const char *text) {
  static const char *const MARKS[] = {"@src(", "@src_", "@tgt(", "@tgt_"};
  for (size_t i = 0; i < COUNT_OF(MARKS); i++)
    if (strstr(text, MARKS[i])) return true;
  return path_has_extension(path, ".srctgt.ll");
}

static void classify_ir(Arena *arena, Source *source, const char *text) {
  if ((source->options = directive(arena, text, ";", "passes:", ","))) {
    source->kind = SOURCE_MODULE;
  } else {
    source->expected = directive(arena, text, ";", "expect:", " ");
    source->kind = source->expected || looks_like_pair(source->path, text) ? SOURCE_PAIR : SOURCE_OTHER;
  }
  // Many of LLVM's tests have a @src, and no @tgt.
  bool is_marked =
      source->kind == SOURCE_MODULE || source->expected || (strstr(text, "@src") && strstr(text, "@tgt"));
  if (!is_marked && script_calls_opt(arena, text)) {
    source->kind = SOURCE_TEST;
    source->script = arena_strdup(arena, text);
  }
}

static bool classify(Arena *arena, Arena *scratch, Source *source, Error *error) {
  if (ends_with_any(source->path, CXX_ENDINGS)) {
    Text text = {.arena = scratch};
    if (!text_file_read(source->path, LARGEST_PROGRAM, &text, error)) return false;
    source->expected = directive(arena, text_string(&text), "//", "expect:", "\n");
    source->options = directive(arena, text_string(&text), "//", "flags:", " ");
    source->kind = source->expected ? SOURCE_PROGRAM : SOURCE_OTHER;
    return true;
  }
  // Bitcode has no comments. Replaying a file that cannot be read will say why.
  IrInput input;
  if (ir_input_from_file(scratch, source->path, &input, error) && !input.is_bitcode)
    classify_ir(arena, source, input.data);
  else
    source->kind = SOURCE_PAIR;
  return true;
}

typedef struct Walk {
  Arena *arena;
  Sources *sources;
  size_t root_length; // of the absolute path that names are relative to, with its slash
  NameMap visited;    // real paths, against loops of links
} Walk;

static const char *real_path(Arena *arena, const char *path, Error *error) {
  char resolved[PATH_MAX];
  if (realpath(path, resolved)) return arena_strdup(arena, resolved);
  error_set(error, "%s: cannot open: %s", path, strerror(errno));
  return NULL;
}

static bool add_file(Walk *walk, const char *path, const char *absolute, Error *error) {
  for (size_t i = 0; i < walk->sources->count; i++)
    if (walk->sources->items[i].absolute && string_equal(walk->sources->items[i].absolute, absolute))
      return true;
  Source source = {.path = path, .absolute = absolute, .name = absolute + walk->root_length};
  Arena scratch = {0};
  bool ok = classify(walk->arena, &scratch, &source, error);
  if (ok) PUSH(walk->arena, walk->sources, source);
  arena_free(&scratch);
  return ok;
}

static bool add_finding(Walk *walk, const char *path, Error *error) {
  Source source = {.kind = SOURCE_FINDING, .path = path};
  if (!finding_load(walk->arena, path, &source.finding, error)) return false;
  source.name = arena_printf(walk->arena, FINDING_CASE_PREFIX "%s", source.finding.signature);
  PUSH(walk->arena, walk->sources, source);
  return true;
}

static bool add_folder(Walk *walk, const char *path, const char *absolute, Error *error) {
  const char *real = real_path(walk->arena, path, error);
  if (!real) return false;
  if (name_map_get(&walk->visited, real)) return true;
  name_map_put(walk->arena, &walk->visited, real, real);
  if (path_is_finding(path)) return add_finding(walk, path, error);
  Strings names = {0};
  bool ok = folder_list(walk->arena, path, &names, error);
  for (size_t i = 0; ok && i < names.count; i++) {
    const char *name = names.items[i];
    if (*name == '.') continue;
    const char *inner = path_join(walk->arena, path, name);
    if (path_is_folder(inner))
      ok = add_folder(walk, inner, path_join(walk->arena, absolute, name), error);
    else if (ends_with_any(name, IR_ENDINGS) || ends_with_any(name, CXX_ENDINGS))
      ok = add_file(walk, inner, path_join(walk->arena, absolute, name), error);
  }
  return ok;
}

bool sources_find(Arena *arena, const char *path, Sources *sources, Error *error) {
  if (!real_path(arena, path, error)) return false;
  bool is_folder = path_is_folder(path);
  const char *name = path_basename(path);
  const char *folder = is_folder      ? path
                       : name == path ? "."
                                      : arena_strndup(arena, path, (size_t)(name - path));
  const char *root = real_path(arena, folder, error);
  if (!root) return false;
  Walk walk = {.arena = arena, .sources = sources, .root_length = strlen(path_join(arena, root, ""))};
  if (is_folder || path_is_finding(folder)) return add_folder(&walk, folder, root, error);
  size_t count = sources->count;
  if (!add_file(&walk, path, path_join(arena, root, name), error)) return false;
  return sources->count == count || sources->items[count].kind != SOURCE_OTHER ||
         error_set(error,
                   "%s: not a case: it has no @src and @tgt, no '; passes:' line, no RUN line for opt and no "
                   "'// expect:' line",
                   path);
}

const char *source_of_case(Arena *arena, const char *case_name) {
  for (const char *at = strchr(case_name, '@'); at; at = strchr(at + 1, '@')) {
    const char *head = arena_strndup(arena, case_name, (size_t)(at - case_name));
    if (ends_with_any(head, IR_ENDINGS)) return head;
  }
  return case_name;
}

// Takes the longest free name of the baseline that is a tail of the path and starts at `last` or earlier.
static void adopt_name(Arena *arena, Source *source, const char *last, const NameMap *known, NameMap *taken) {
  for (const char *slash = source->absolute; slash && slash < last; slash = strchr(slash + 1, '/')) {
    if (!name_map_get(known, slash + 1) || name_map_get(taken, slash + 1)) continue;
    source->name = slash + 1;
    source->in_baseline = true;
    name_map_put(arena, taken, source->name, source);
    return;
  }
}

static void take_free_name(Arena *arena, Source *source, NameMap *taken) {
  while (name_map_get(taken, source->name) && source->name > source->absolute)
    for (source->name--; source->name > source->absolute && source->name[-1] != '/';) source->name--;
  name_map_put(arena, taken, source->name, source);
}

void sources_name(Arena *arena, Sources *sources, const Baseline *baseline) {
  NameMap known = {0}, taken = {0};
  for (size_t i = 0; i < baseline->entries.count; i++)
    name_map_put(arena, &known, source_of_case(arena, baseline->entries.items[i].name), baseline);
  // Names are handed out in rounds, so that a new sub/a.ll cannot take the baseline's name for an existing
  // a.ll.
  enum { SAME_OR_LONGER, SHORTER, NEW_NAME };
  for (int round = SAME_OR_LONGER; round <= NEW_NAME; round++)
    for (size_t i = 0; i < sources->count; i++) {
      Source *source = &sources->items[i];
      if (!source->absolute || source->in_baseline) continue;
      if (round == NEW_NAME)
        take_free_name(arena, source, &taken);
      else
        adopt_name(arena, source, round == SHORTER ? path_basename(source->absolute) : source->name, &known,
                   &taken);
    }
}
