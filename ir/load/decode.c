// Recognizes a file by its first bytes.
#include "ir/load/decode.h"

#include "support/text_file.h"

#include <string.h>

typedef struct Magic {
  const char *bytes;
  size_t size;
  const char *meaning;
} Magic;

#define MAGIC(bytes, meaning) {bytes, sizeof(bytes) - 1, meaning}

static const Magic BITCODE[] = {MAGIC("BC\xc0\xde", "raw"), MAGIC("\xde\xc0\x17\x0b", "wrapped")};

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

// LLVM takes CR as white space, but counts lines by LF alone.
static void convert_bare_returns(Arena *arena, IrInput *input) {
  if (memchr(input->data, '\n', input->size) || !memchr(input->data, '\r', input->size)) return;
  char *text = arena_strndup(arena, input->data, input->size);
  for (size_t i = 0; i < input->size; i++)
    if (text[i] == '\r') text[i] = '\n';
  input->data = text;
}

bool decode_input(Arena *arena, IrInput *input, Error *error) {
  input->is_bitcode = find_magic(input, BITCODE, COUNT_OF(BITCODE)) != NULL;
  if (input->is_bitcode) return true;
  const Magic *other = find_magic(input, OTHER_FORMATS, COUNT_OF(OTHER_FORMATS));
  if (other) return error_set(error, "%s: not LLVM IR but %s", input->path, other->meaning);

  const char *encoding = text_wide_encoding(input->data, input->size);
  if (!text_to_utf8(arena, input->path, &input->data, &input->size, error)) return false;
  if (encoding && starts_with(input->data, "BC"))
    return error_set(error,
                     "%s: bitcode that a shell's redirection damaged by saving it as %s; write it with -o",
                     input->path, encoding);
  convert_bare_returns(arena, input);
  if (strspn(input->data, " \t\r\n") == input->size)
    return error_set(error, "%s: the file is empty", input->path);
  return true;
}
