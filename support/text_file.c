#include "support/text_file.h"

#include "support/file.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

const char *text_wide_encoding(const char *data, size_t size) {
  static const struct {
    const char *bytes;
    size_t size;
    const char *encoding;
  } MARKS[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"},
               {"\0\0\xfe\xff", 4, "UTF-32BE"},
               {"\xff\xfe", 2, "UTF-16LE"},
               {"\xfe\xff", 2, "UTF-16BE"}};
  for (size_t i = 0; i < COUNT_OF(MARKS); i++)
    if (size >= MARKS[i].size && memcmp(data, MARKS[i].bytes, MARKS[i].size) == 0) return MARKS[i].encoding;
  if (size < 4) return NULL;
  if (data[0] && !data[1] && data[2] && !data[3]) return "UTF-16LE";
  if (!data[0] && data[1] && !data[2] && data[3]) return "UTF-16BE";
  return NULL;
}

static bool convert(Arena *arena, const char *path, const char *encoding, const char **data, size_t *size,
                    Error *error) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (converter == (iconv_t)-1)
    return error_set(error, "%s: cannot decode %s: %s", path, encoding, strerror(errno));
  size_t left = *size, room = *size / 2 * 3 + 4;
  char *text = arena_alloc(arena, room + 1, 1), *from = (char *)*data, *to = text;
  bool converted = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
  iconv_close(converter);
  if (!converted)
    return error_set(error, "%s: byte %zu: truncated or broken %s", path, *size - left, encoding);
  *data = text;
  *size = (size_t)(to - text);
  return true;
}

bool text_to_utf8(Arena *arena, const char *path, const char **data, size_t *size, Error *error) {
  static const char MARK[] = "\xef\xbb\xbf", DOS_END = '\x1a';
  const char *encoding = text_wide_encoding(*data, *size);
  if (encoding && !convert(arena, path, encoding, data, size, error)) return false;
  while (starts_with(*data, MARK)) {
    *data += strlen(MARK);
    *size -= strlen(MARK);
  }
  if (*size && (*data)[*size - 1] == DOS_END) *data = arena_strndup(arena, *data, --*size);
  return true;
}

bool text_file_read(const char *path, size_t limit, Text *contents, Error *error) {
  Arena scratch = {0};
  Text raw = {.arena = &scratch};
  bool ok = file_read(path, limit, &raw, error);
  const char *data = text_string(&raw);
  size_t size = raw.length;
  ok = ok && text_to_utf8(&scratch, path, &data, &size, error);
  if (ok) {
    char *lines = arena_alloc(contents->arena, size + 1, 1);
    size_t length = 0;
    for (size_t i = 0; i < size; i++)
      if (data[i] != '\r')
        lines[length++] = data[i];
      else if (data[i + 1] != '\n')
        lines[length++] = '\n';
    *contents = (Text){contents->arena, lines, length, size + 1};
  }
  arena_free(&scratch);
  return ok;
}
