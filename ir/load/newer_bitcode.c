#include "ir/load/newer_bitcode.h"

#include "support/file.h"
#include "support/process/process.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// From "LLVM Bitcode File Format".
enum { ENTER_SUBBLOCK = 1, DEFINE_ABBREVIATION = 2, FIRST_ABBREVIATION = 4, IDENTIFICATION_BLOCK = 13 };
enum { ENCODING_ARRAY = 3, ENCODING_CHAR6 = 4, WORD_BITS = 32, WRAPPER_OFFSET_WORD = 2 };

static const char FOLDER_VARIABLE[] = "VPTRCHECK_LLVM_BIN";

typedef struct BitReader {
  const unsigned char *data;
  size_t size, position; // in bytes and in bits; past the end there are zeros
} BitReader;

static uint32_t read_bits(BitReader *reader, uint32_t count) {
  uint32_t value = 0;
  for (uint32_t i = 0; i < count && i < WORD_BITS; i++, reader->position++)
    if (reader->position / 8 < reader->size)
      value |= (uint32_t)(reader->data[reader->position / 8] >> reader->position % 8 & 1) << i;
  return value;
}

// Each chunk's highest bit says whether another follows.
static uint32_t read_chunks(BitReader *reader, uint32_t width) {
  uint32_t value = 0, more = 1;
  for (uint32_t shift = 0; more && shift < WORD_BITS; shift += width - 1) {
    value |= read_bits(reader, width - 1) << shift;
    more = read_bits(reader, 1);
  }
  return value;
}

// The first block opens with an abbreviation for an array of characters, and then uses it for
// "LLVM24.0.0git".
unsigned bitcode_llvm_version(const char *data, size_t size) {
  static const char CHAR6[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._";
  BitReader reader = {(const unsigned char *)data, size, 0};
  if (size && *data != 'B') {
    reader.position = (size_t)WRAPPER_OFFSET_WORD * WORD_BITS;
    reader.position = (size_t)read_bits(&reader, WORD_BITS) * 8;
  }
  reader.position += WORD_BITS; // the magic number
  if (read_bits(&reader, 2) != ENTER_SUBBLOCK || read_chunks(&reader, 8) != IDENTIFICATION_BLOCK) return 0;
  uint32_t id_width = read_chunks(&reader, 4);
  reader.position = (reader.position + WORD_BITS - 1) / WORD_BITS * WORD_BITS + WORD_BITS; // and the length
  if (read_bits(&reader, id_width) != DEFINE_ABBREVIATION || read_chunks(&reader, 5) != 3) return 0;
  if (!read_bits(&reader, 1) || read_chunks(&reader, 8) != 1) return 0; // the record's code, as a literal
  if (read_bits(&reader, 4) != ENCODING_ARRAY << 1) return 0;
  if (read_bits(&reader, 4) != ENCODING_CHAR6 << 1) return 0;
  // A name with other characters is written without the abbreviation: a code, a count, and chunks.
  bool is_abbreviated = read_bits(&reader, id_width) == FIRST_ABBREVIATION;
  if (!is_abbreviated) read_chunks(&reader, 6);
  char name[sizeof "LLVM1000"] = "";
  for (uint32_t i = 0, count = read_chunks(&reader, 6); i < count && i < sizeof name - 1; i++)
    name[i] = (char)(is_abbreviated ? (uint32_t)CHAR6[read_bits(&reader, 6)] : read_chunks(&reader, 6));
  return starts_with(name, "LLVM") ? (unsigned)strtoul(name + strlen("LLVM"), NULL, 10) : 0;
}

// The program's path, or null. A name with a slash is its own path.
static const char *find_program(Arena *arena, const char *name) {
  if (strchr(name, '/')) return access(name, X_OK) == 0 ? name : NULL;
  const char *search = getenv("PATH");
  char *rest = search ? arena_strdup(arena, search) : NULL;
  for (const char *folder; (folder = strsep(&rest, ":"));)
    if (*folder && access(path_join(arena, folder, name), X_OK) == 0) return path_join(arena, folder, name);
  return NULL;
}

static const char *sibling(Arena *arena, const char *path, const char *name) {
  return arena_printf(arena, "%.*s%s", (int)(path_basename(path) - path), path, name);
}

static bool is_of_release(Arena *arena, const char *program, unsigned version) {
  static const char MARK[] = "LLVM version ";
  enum { LONGEST_SECONDS = 60 };
  ProcessResult result;
  Error error;
  const char *const argv[] = {program, "--version", NULL};
  if (!process_run(arena, argv, &(ProcessOptions){.seconds = LONGEST_SECONDS}, &result, &error)) return false;
  const char *found = strstr(text_string(&result.out), MARK);
  return found && strtoul(found + strlen(MARK), NULL, 10) >= version;
}

void newer_tools_expect_beside(Arena *arena, const char *neighbour) {
  const char *path = find_program(arena, neighbour);
  char resolved[PATH_MAX];
  if (path && !path_exists(sibling(arena, path, "llvm-dis"))) path = realpath(path, resolved);
  if (path && realpath(sibling(arena, path, "."), resolved)) setenv(FOLDER_VARIABLE, resolved, false);
}

const char *find_newer_tool(Arena *arena, const char *name, unsigned version, const char *neighbour,
                            Error *error) {
  const char *folder = getenv(FOLDER_VARIABLE), *path = neighbour ? find_program(arena, neighbour) : NULL;
  char resolved[PATH_MAX];
  Strings candidates = {0};
  if (folder && *folder) PUSH(arena, &candidates, path_join(arena, folder, name));
  if (path) PUSH(arena, &candidates, sibling(arena, path, name));
  if (path && realpath(path, resolved)) PUSH(arena, &candidates, sibling(arena, resolved, name));
  PUSH(arena, &candidates, arena_printf(arena, "%s-%u", name, version));
  PUSH(arena, &candidates, name);
  for (size_t i = 0; i < candidates.count; i++) {
    const char *program = find_program(arena, candidates.items[i]);
    if (program && is_of_release(arena, program, version)) return program;
  }
  error_set(error,
            "bitcode of LLVM %u needs that release's %s; put it on PATH, or its folder in VPTRCHECK_LLVM_BIN",
            version, name);
  return NULL;
}

bool bitcode_disassemble(Arena *arena, IrInput *input, unsigned version, const char *neighbour,
                         Error *error) {
  const char *program = find_newer_tool(arena, "llvm-dis", version, neighbour, error);
  if (!program) return error_set(error, "%s: %s", input->path, error->message);
  ProcessResult result;
  const ProcessOptions options = {.input = input->data, .input_size = input->size};
  if (!process_run(arena, (const char *[]){program, "-o", "-", NULL}, &options, &result, error)) return false;
  if (process_was_killed(&result))
    return error_set_fault(error, "%s was killed by %s", program, process_describe_end(arena, &result));
  if (!process_succeeded(&result) || !result.out.length)
    return error_set(error, "%s: %s cannot read this bitcode: %s", input->path, program,
                     text_string(&result.err));
  *input = (IrInput){.path = input->path,
                     .data = result.out.data,
                     .size = result.out.length,
                     .llvm_version = version,
                     .is_disassembled = true};
  return true;
}
