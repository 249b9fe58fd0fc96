// Reads `ar` archives in the GNU, BSD and thin forms, and those nested in them.
#include "audit/lint/inputs.h"

#include "ir/load/load.h"
#include "support/file.h"

#include <ctype.h>
#include <string.h>

enum { MAGIC_SIZE = 8, DEEPEST_NESTING = 8 };

typedef struct MemberHeader {
  char name[16], date[12], owner[6], group[6], mode[8], size[10], end[2];
} MemberHeader;

typedef struct Archive {
  Arena *arena;
  const char *path, *name; // they differ for an archive within another
  Bytes bytes, long_names;
  bool is_thin; // its members are files of their own
  size_t position, depth;
  size_t *bytes_read;     // of the outermost archive and all that it names
  struct Archive *nested; // the latest that a member pointed into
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
  return error_set(error, "%s: the archive is damaged or cut short at byte %zu", archive->name, position);
}

static bool read_member(Archive *archive, LintInput *input, Error *error);

static bool read_members(Archive *archive, LintInput *input, Error *error) {
  while (archive->position < archive->bytes.size)
    if (!read_member(archive, input, error)) return false;
  return true;
}

static const char *name_within(const Archive *archive, const char *member) {
  return arena_printf(archive->arena, "%s(%s)", archive->name, member);
}

// The members of a thin archive count towards the limit on its size, since all are held at once.
static bool read_thin_member(const Archive *archive, const char *member, Bytes *contents, Error *error) {
  if (!read_whole_file(archive->arena, thin_member_path(archive, member), contents, error))
    return error_set(error, "%s: %s", archive->name, error->message);
  return (*archive->bytes_read += contents->size) <= IR_MAX_FILE_BYTES ||
         error_set(error,
                   "%s: its members are together larger than the limit of %d bytes; give them as files",
                   archive->name, IR_MAX_FILE_BYTES);
}

static Archive *open_nested(const Archive *outer, const char *member, Bytes bytes, Error *error) {
  if (outer->depth == DEEPEST_NESTING) {
    error_set(error, "%s: archives are nested too deeply", outer->name);
    return NULL;
  }
  Archive *nested = NEW(outer->arena, Archive);
  *nested = (Archive){outer->arena,
                      outer->is_thin ? thin_member_path(outer, member) : outer->path,
                      name_within(outer, member),
                      bytes,
                      .is_thin = has_magic(bytes, "!<thin>\n"),
                      .position = MAGIC_SIZE,
                      .depth = outer->depth + 1,
                      .bytes_read = outer->bytes_read};
  return nested;
}

static bool is_table(const char *field) {
  return field[0] == '/' && !isdigit((unsigned char)field[1]);
}

// GNU ar names a member of a nested archive by that archive and the position of its header there.
static bool read_nested_member(Archive *archive, const char *holder, size_t position, LintInput *input,
                               Error *error) {
  if (!archive->nested || !string_equal(archive->nested->path, thin_member_path(archive, holder))) {
    Bytes bytes;
    if (!read_thin_member(archive, holder, &bytes, error) ||
        !(archive->nested = open_nested(archive, holder, bytes, error)))
      return false;
    while (archive->nested->position < bytes.size && is_table(bytes.data + archive->nested->position))
      if (!read_member(archive->nested, input, error)) return false;
  }
  if (position >= archive->nested->bytes.size) return damaged(archive->nested, position, error);
  archive->nested->position = position;
  return read_member(archive->nested, input, error);
}

static bool add_member(Archive *archive, const char *name, Bytes contents, LintInput *input, Error *error) {
  if (archive->is_thin && !read_thin_member(archive, name, &contents, error)) return false;
  if (is_archive(contents)) {
    Archive *nested = open_nested(archive, name, contents, error);
    return nested && read_members(nested, input, error);
  }
  PUSH(archive->arena, &input->units,
       (Unit){.name = name_within(archive, name), .member = name, .contents = contents});
  return true;
}

static bool read_member(Archive *archive, LintInput *input, Error *error) {
  MemberHeader header;
  size_t start = archive->position, room = archive->bytes.size - start;
  if (room < sizeof header) return damaged(archive, start, error);
  memcpy(&header, archive->bytes.data + start, sizeof header);
  const char *field = trimmed(archive->arena, header.name, sizeof header.name);
  Bytes contents = {archive->bytes.data + start + sizeof header,
                    archive->is_thin && !is_table(field) ? 0 : decimal(header.size, sizeof header.size)};
  if (memcmp(header.end, "`\n", sizeof header.end) != 0 || contents.size > room - sizeof header)
    return damaged(archive, start, error);
  archive->position += sizeof header + contents.size + contents.size % 2;
  if (string_equal(field, "//")) archive->long_names = contents;
  if (is_table(field)) return true;

  const char *name = member_name(archive, field, &contents);
  if (!name) return damaged(archive, start, error);
  if (starts_with(name, "__.SYMDEF")) return true;
  const char *colon = archive->is_thin && field[0] == '/' ? strchr(field, ':') : NULL;
  return colon ? read_nested_member(archive, name, decimal(colon + 1, strlen(colon + 1)), input, error)
               : add_member(archive, name, contents, input, error);
}

bool archive_read(Arena *arena, const char *path, Bytes bytes, LintInput *input, Error *error) {
  size_t bytes_read = bytes.size;
  Archive archive = {arena,
                     path,
                     path,
                     bytes,
                     .is_thin = has_magic(bytes, "!<thin>\n"),
                     .position = MAGIC_SIZE,
                     .bytes_read = &bytes_read};
  return read_members(&archive, input, error);
}
