// Reads `ar` archives in the GNU, BSD and thin forms.
#include "audit/lint/inputs.h"

#include "support/file.h"

#include <ctype.h>
#include <string.h>

enum { MAGIC_SIZE = 8 };

typedef struct MemberHeader {
  char name[16], date[12], owner[6], group[6], mode[8], size[10], end[2];
} MemberHeader;

typedef struct Archive {
  Arena *arena;
  const char *path;
  Bytes bytes, long_names;
  bool is_thin; // its members are files of their own
  size_t position;
} Archive;

static bool has_magic(Bytes bytes, const char *magic) {
  return bytes.size >= MAGIC_SIZE && memcmp(bytes.data, magic, MAGIC_SIZE) == 0;
}

bool is_archive(Bytes bytes) {
  return has_magic(bytes, "!<arch>\n") || has_magic(bytes, "!<thin>\n");
}

static size_t decimal(const char *digits, size_t width) {
  size_t number = 0;
  for (size_t i = 0; i < width && isdigit((unsigned char)digits[i]); i++)
    number = number * 10 + (size_t)(digits[i] - '0');
  return number;
}

static const char *trimmed(Arena *arena, const char *text, size_t length) {
  while (length && text[length - 1] == ' ') length--;
  return arena_strndup(arena, text, length);
}

// A BSD name comes off the front of the contents. Null if the name is out of bounds.
static const char *member_name(const Archive *archive, const char *field, Bytes *contents) {
  const char *name = field;
  size_t length = strlen(field);
  if (starts_with(field, "#1/") && !archive->is_thin) {
    length = decimal(field + 3, length - 3);
    if (length > contents->size) return NULL;
    name = contents->data;
    *contents = (Bytes){contents->data + length, contents->size - length};
  } else if (field[0] == '/') {
    size_t start = decimal(field + 1, length - 1);
    if (start >= archive->long_names.size) return NULL;
    name = archive->long_names.data + start;
    const char *end = memchr(name, '\n', archive->long_names.size - start);
    length = end ? (size_t)(end - name) : archive->long_names.size - start;
  }
  return arena_strndup(archive->arena, name, length - (length && name[length - 1] == '/'));
}

static const char *thin_member_path(const Archive *archive, const char *name) {
  int folder_length = name[0] == '/' ? 0 : (int)(path_basename(archive->path) - archive->path);
  return arena_printf(archive->arena, "%.*s%s", folder_length, archive->path, name);
}

static bool damaged(const Archive *archive, size_t position, Error *error) {
  return error_set(error, "%s: the archive is damaged or cut short at byte %zu", archive->path, position);
}

static bool read_member(Archive *archive, LintInput *input, Error *error) {
  MemberHeader header;
  size_t start = archive->position, room = archive->bytes.size - start;
  if (room < sizeof header) return damaged(archive, start, error);
  memcpy(&header, archive->bytes.data + start, sizeof header);
  const char *field = trimmed(archive->arena, header.name, sizeof header.name);
  bool is_table = field[0] == '/' && !isdigit((unsigned char)field[1]);
  Bytes contents = {archive->bytes.data + start + sizeof header,
                    archive->is_thin && !is_table ? 0 : decimal(header.size, sizeof header.size)};
  if (memcmp(header.end, "`\n", sizeof header.end) != 0 || contents.size > room - sizeof header)
    return damaged(archive, start, error);
  archive->position += sizeof header + contents.size + contents.size % 2;
  if (string_equal(field, "//")) archive->long_names = contents;
  if (is_table) return true;

  const char *name = member_name(archive, field, &contents);
  if (!name) return damaged(archive, start, error);
  if (starts_with(name, "__.SYMDEF")) return true;
  if (archive->is_thin && !read_whole_file(archive->arena, thin_member_path(archive, name), &contents, error))
    return error_set(error, "%s: %s", archive->path, error->message);
  PUSH(archive->arena, &input->units,
       (Unit){.name = arena_printf(archive->arena, "%s(%s)", archive->path, name),
              .member = name,
              .contents = contents});
  return true;
}

bool archive_read(Arena *arena, const char *path, Bytes bytes, LintInput *input, Error *error) {
  Archive archive = {arena, path, bytes, .is_thin = has_magic(bytes, "!<thin>\n"), .position = MAGIC_SIZE};
  while (archive.position < bytes.size)
    if (!read_member(&archive, input, error)) return false;
  return true;
}
