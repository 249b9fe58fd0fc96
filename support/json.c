#include "support/json.h"

#include "support/file.h"
#include "support/text_file.h"
#include "support/utf8.h"

#include <stdlib.h>

enum { LARGEST_FILE = 1 << 30 };

json_t *json_text(const char *text) {
  Arena arena = {0};
  json_t *string = json_string(utf8_repair(&arena, text ? text : ""));
  arena_free(&arena);
  return string;
}

const char *json_get_text(Arena *arena, const json_t *object, const char *key) {
  const char *text = json_string_value(json_object_get(object, key));
  return text ? arena_strdup(arena, text) : "";
}

static json_t *parse_file(const char *path, Error *error) {
  Arena arena = {0};
  Text contents = {.arena = &arena};
  json_t *root = NULL;
  json_error_t fault;
  if (text_file_read(path, LARGEST_FILE, &contents, error) &&
      !(root = json_loadb(text_string(&contents), contents.length, 0, &fault)))
    error_set(error, "%s:%d:%d: %s", path, fault.line, fault.column, fault.text);
  arena_free(&arena);
  return root;
}

json_t *json_read_versioned(const char *path, int newest_schema, Error *error) {
  json_t *root = parse_file(path, error);
  if (!root) return NULL;
  json_int_t schema = json_integer_value(json_object_get(root, "schema"));
  if (schema >= 1 && schema <= newest_schema) return root;
  if (schema < 1)
    error_set(error, "%s: not an object with a \"schema\" number", path);
  else
    error_set(error, "%s: schema %lld is newer than this vptrcheck, which reads up to %d", path, schema,
              newest_schema);
  json_decref(root);
  return NULL;
}

bool json_write_and_release(const char *path, json_t *root, Error *error) {
  char *dump = json_dumps(root, JSON_INDENT(2) | JSON_REAL_PRECISION(9));
  json_decref(root);
  if (!dump) return error_set(error, "%s: cannot encode as JSON", path);
  Arena arena = {0};
  bool ok = file_write_string(path, arena_printf(&arena, "%s\n", dump), error);
  arena_free(&arena);
  free(dump);
  return ok;
}
