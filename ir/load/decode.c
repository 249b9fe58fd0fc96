// Recognizes a file by its first bytes. Windows shells and editors add byte-order marks and write UTF-16.
#include "ir/load/decode.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

typedef struct Magic {
  const char *bytes;
  size_t size;
  const char *meaning;
} Magic;

#define MAGIC(bytes, meaning) {bytes, sizeof(bytes) - 1, meaning}

static const Magic BITCODE[] = {MAGIC("BC\xc0\xde", "raw"), MAGIC("\xde\xc0\x17\x0b", "wrapped")};

static const Magic MARKS[] = {
    MAGIC("\xff\xfe\0\0", "UTF-32LE"),
    MAGIC("\0\0\xfe\xff", "UTF-32BE"),
    MAGIC("\xff\xfe", "UTF-16LE"),
    MAGIC("\xfe\xff", "UTF-16BE"),
};

static const char COMPRESSED[] = "a compressed file; unpack it first";
static const char OBJECT[] = "machine code; compile with -S -emit-llvm";
static const Magic OTHER_FORMATS[] = {
    MAGIC("\x1f\x8b", COMPRESSED),
    MAGIC("PK\x03\x04", COMPRESSED),
    MAGIC("\xfd\x37zXZ", COMPRESSED),
    MAGIC("\x28\xb5\x2f\xfd", COMPRESSED),
    MAGIC("\177ELF", OBJECT),
    MAGIC("\xcf\xfa\xed\xfe", OBJECT),
    MAGIC("!<arch>", "an archive; extract its members first"),
};

static const Magic *find_magic(const IrInput *input, const Magic *table, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (input->size >= table[i].size && memcmp(input->data, table[i].bytes, table[i].size) == 0)
      return &table[i];
  return NULL;
}

// Null for UTF-8. IR starts with ASCII, so zero bytes give UTF-16 away even without a mark.
static const char *wide_encoding(const IrInput *input) {
  const Magic *mark = find_magic(input, MARKS, COUNT_OF(MARKS));
  if (mark) return mark->meaning;
  const char *data = input->data;
  if (input->size < 4) return NULL;
  if (data[0] && !data[1] && data[2] && !data[3]) return "UTF-16LE";
  if (!data[0] && data[1] && !data[2] && data[3]) return "UTF-16BE";
  return NULL;
}

static bool convert(Arena *arena, const char *encoding, IrInput *input, Error *error) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (converter == (iconv_t)-1)
    return error_set(error, "%s: cannot decode %s: %s", input->path, encoding, strerror(errno));
  size_t left = input->size, room = input->size / 2 * 3 + 4;
  char *text = arena_alloc(arena, room + 1, 1), *from = (char *)input->data, *to = text;
  bool converted = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
  iconv_close(converter);
  if (!converted)
    return error_set(error, "%s: byte %zu: truncated or broken %s", input->path, input->size - left,
                     encoding);
  input->data = text;
  input->size = (size_t)(to - text);
  return true;
}

// LLVM takes CR as white space, but counts lines by LF alone.
static void convert_bare_returns(Arena *arena, IrInput *input) {
  if (memchr(input->data, '\n', input->size) || !memchr(input->data, '\r', input->size)) return;
  char *text = arena_strndup(arena, input->data, input->size);
  for (size_t i = 0; i < input->size; i++)
    if (text[i] == '\r') text[i] = '\n';
  input->data = text;
}

static void trim_marks(Arena *arena, IrInput *input) {
  static const char mark[] = "\xef\xbb\xbf", dos_end = '\x1a';
  while (starts_with(input->data, mark)) {
    input->data += strlen(mark);
    input->size -= strlen(mark);
  }
  if (input->size && input->data[input->size - 1] == dos_end)
    input->data = arena_strndup(arena, input->data, --input->size);
}

bool decode_input(Arena *arena, IrInput *input, Error *error) {
  input->is_bitcode = find_magic(input, BITCODE, COUNT_OF(BITCODE)) != NULL;
  if (input->is_bitcode) return true;
  const Magic *other = find_magic(input, OTHER_FORMATS, COUNT_OF(OTHER_FORMATS));
  if (other) return error_set(error, "%s: not LLVM IR but %s", input->path, other->meaning);

  const char *encoding = wide_encoding(input);
  if (encoding && !convert(arena, encoding, input, error)) return false;
  trim_marks(arena, input);
  if (encoding && starts_with(input->data, "BC"))
    return error_set(error,
                     "%s: bitcode that a shell's redirection damaged by saving it as %s; write it with -o",
                     input->path, encoding);
  convert_bare_returns(arena, input);
  if (strspn(input->data, " \t\r\n") == input->size)
    return error_set(error, "%s: the file is empty", input->path);
  return true;
}
