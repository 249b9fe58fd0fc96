#include "ir/source_location.h"

#include "support/file.h"

#include <string.h>
#include <sys/stat.h>

enum { LARGEST_SOURCE = 64 << 20 };

bool path_is_system_header(const char *path) {
  return starts_with(path, "/usr/include/") || strstr(path, "/include/c++/") || strstr(path, "/lib/clang/");
}

const SourceFrame *location_own_frame(const DebugLocation *location) {
  for (size_t i = 0; i < location->count; i++)
    if (!path_is_system_header(location->items[i].file)) return &location->items[i];
  return location->count ? location->items : NULL;
}

DebugLocation location_copy(Arena *arena, const DebugLocation *location) {
  DebugLocation copy = {0};
  for (size_t i = 0; i < location->count; i++) {
    SourceFrame frame = location->items[i];
    frame.file = arena_strdup(arena, frame.file);
    frame.function = arena_strdup(arena, frame.function);
    PUSH(arena, &copy, frame);
  }
  return copy;
}

bool frames_equal(const SourceFrame *left, const SourceFrame *right) {
  return left->line == right->line && left->column == right->column && string_equal(left->file, right->file);
}

const char *frame_spelling(Arena *arena, const SourceFrame *frame) {
  return frame->column ? arena_printf(arena, "%s:%u:%u", frame->file, frame->line, frame->column)
                       : arena_printf(arena, "%s:%u", frame->file, frame->line);
}

Strings source_lines(Arena *arena, const char *path) {
  Strings lines = {0};
  Text contents = {.arena = arena};
  Error error;
  struct stat status; // debug info may name a device or a pipe
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || string_equal(path, "-") ||
      !file_read(path, LARGEST_SOURCE, &contents, &error))
    return lines;
  for (char *rest = contents.data, *line; rest && *rest && (line = strsep(&rest, "\n"));) {
    if (ends_with(line, "\r")) line[strlen(line) - 1] = '\0';
    PUSH(arena, &lines, line);
  }
  return lines;
}

void location_set_json(json_t *object, const char *key, const DebugLocation *location) {
  if (!location->count) return;
  json_t *frames = json_array();
  for (size_t i = 0; i < location->count; i++) {
    const SourceFrame *frame = &location->items[i];
    json_array_append_new(frames, json_pack("{so sI sI so}", "file", json_text(frame->file), "line",
                                            (json_int_t)frame->line, "column", (json_int_t)frame->column,
                                            "function", json_text(frame->function)));
  }
  json_object_set_new(object, key, frames);
}

DebugLocation location_get_json(Arena *arena, const json_t *object, const char *key) {
  DebugLocation location = {0};
  const json_t *frames = json_object_get(object, key);
  for (size_t i = 0; i < json_array_size(frames); i++) {
    const json_t *frame = json_array_get(frames, i);
    PUSH(arena, &location,
         (SourceFrame){.file = json_get_text(arena, frame, "file"),
                       .line = (uint32_t)json_integer_value(json_object_get(frame, "line")),
                       .column = (uint32_t)json_integer_value(json_object_get(frame, "column")),
                       .function = json_get_text(arena, frame, "function")});
  }
  return location;
}
