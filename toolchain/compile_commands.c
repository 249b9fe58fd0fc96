#include "toolchain/compile_commands.h"

#include "support/file.h"
#include "support/json_strings.h"
#include "support/path_forms.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

enum { LARGEST_DATABASE = 1 << 30, LARGEST_RESPONSE_FILE = 64 << 20, DEEPEST_RESPONSE_FILE = 16 };

// As a shell does, but with no expansions. Returns false if a quote stays open.
static bool split_words(Arena *arena, const char *text, Strings *words) {
  for (;;) {
    while (isspace((uint8_t)*text)) text++;
    if (!*text) return true;
    Text word = {.arena = arena};
    char quote = '\0';
    for (; *text && (quote || !isspace((uint8_t)*text)); text++) {
      if (quote ? *text == quote : *text == '"' || *text == '\'') {
        quote = (char)(quote ? '\0' : *text);
        continue;
      }
      if (*text == '\\' && text[1] && (!quote || (quote == '"' && strchr("\"\\$`", text[1])))) text++;
      text_add_bytes(&word, text, 1);
    }
    if (quote) return false;
    PUSH(arena, words, text_string(&word));
  }
}

static bool add_argument(Arena *arena, CompileCommand *command, const char *word, int depth, Error *error) {
  if (*word != '@') {
    PUSH(arena, &command->arguments, word);
    return true;
  }
  const char *path = path_resolve(arena, command->folder, word + 1);
  if (depth == DEEPEST_RESPONSE_FILE) return error_set(error, "%s: response files nest too deeply", path);
  Text contents = {.arena = arena};
  Strings words = {0};
  if (!file_read(path, LARGEST_RESPONSE_FILE, &contents, error)) return false;
  if (!split_words(arena, text_string(&contents), &words))
    return error_set(error, "%s: a quote is not closed", path);
  for (size_t i = 0; i < words.count; i++)
    if (!add_argument(arena, command, words.items[i], depth + 1, error)) return false;
  return true;
}

// Before it may stand launchers such as ccache, and settings of the environment.
static size_t find_compiler(const Strings *words) {
  static const char LAUNCHERS[] =
      "ccache sccache buildcache distcc icecc icerun env time nice vptrcheck cmake -E";
  size_t index = 0;
  for (; index + 1 < words->count; index++) {
    const char *word = words->items[index], *name = path_basename(word), *equals = strchr(word, '=');
    bool is_setting = equals && *word != '-' && equals < strchrnul(word, '/');
    if (!is_setting && !word_list_has(LAUNCHERS, name, strlen(name))) break;
  }
  return index - (index && *words->items[index] == '-'); // distcc runs its default compiler
}

// Returns null, or what is wrong with the entry.
static const char *read_command(Arena *arena, const json_t *entry, const char *base,
                                CompileCommand *command) {
  const char *folder = json_get_text(arena, entry, "directory"), *file = json_get_text(arena, entry, "file");
  if (!*folder || !*file) return "needs a \"directory\" and a \"file\"";
  Strings words = json_get_strings(arena, entry, "arguments");
  if (!words.count && !split_words(arena, json_get_text(arena, entry, "command"), &words))
    return "has a \"command\" in which a quote is not closed";
  if (!words.count) return "needs a \"command\" or \"arguments\"";
  size_t compiler = find_compiler(&words);
  *command = (CompileCommand){.folder = path_resolve(arena, base, folder), .compiler = words.items[compiler]};
  command->file = path_resolve(arena, command->folder, file);
  Error error;
  for (size_t i = compiler + 1; i < words.count; i++)
    if (!add_argument(arena, command, words.items[i], 0, &error))
      command->complaint = arena_strdup(arena, error.message);
  return NULL;
}

static bool read_commands(Arena *arena, const json_t *root, CompileDatabase *database, Error *error) {
  if (!json_is_array(root)) return error_set(error, "%s: not a list of compile commands", database->path);
  const char *base = path_parent(arena, path_resolve(arena, "", database->path));
  for (size_t i = 0; i < json_array_size(root); i++) {
    CompileCommand command;
    const char *mistake = read_command(arena, json_array_get(root, i), base, &command);
    if (mistake) return error_set(error, "%s: entry %zu %s", database->path, i + 1, mistake);
    PUSH(arena, &database->commands, command);
  }
  return true;
}

bool compile_database_read(Arena *arena, const char *path, CompileDatabase *database, Error *error) {
  if (path_is_folder(path)) path = path_join(arena, path, "compile_commands.json");
  *database = (CompileDatabase){.path = path};
  Text contents = {.arena = arena};
  if (!file_read(path, LARGEST_DATABASE, &contents, error))
    return error_set(
        error, "%s\nCMake writes it with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and `bear -- make` for others.",
        error->message);
  json_error_t fault;
  json_t *root = json_loadb(text_string(&contents), contents.length, 0, &fault);
  if (!root) return error_set(error, "%s:%d:%d: %s", path, fault.line, fault.column, fault.text);
  bool ok = read_commands(arena, root, database, error);
  json_decref(root);
  return ok;
}
