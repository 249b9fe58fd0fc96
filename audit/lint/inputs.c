#include "audit/lint/inputs.h"

#include "ir/load/load.h"
#include "support/file.h"

#include <llvm-c/Core.h>
#include <llvm-c/Object.h>
#include <string.h>

enum { BLOCK_HEADER_SIZE = 8, BLOCK_IDENTIFICATION = 13, BLOCK_STRING_TABLE = 23 };

bool read_whole_file(Arena *arena, const char *path, Bytes *bytes, Error *error) {
  Text contents = {.arena = arena};
  if (!file_read(path, IR_MAX_FILE_BYTES, &contents, error)) return false;
  *bytes = (Bytes){text_string(&contents), contents.length};
  return true;
}

static bool starts_with_bytes(Bytes bytes, const char *magic) {
  return bytes.size >= strlen(magic) && memcmp(bytes.data, magic, strlen(magic)) == 0;
}

bool is_bitcode(Bytes bytes) {
  return starts_with_bytes(bytes, "BC\xc0\xde") || starts_with_bytes(bytes, "\xde\xc0\x17\x0b");
}

static uint32_t little_endian_word(const char *data) {
  const unsigned char *bytes = (const unsigned char *)data;
  return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

// A top-level block starts with a word that holds its number, and one with its length in words.
static Pieces top_level_blocks(Arena *arena, Bytes bitcode) {
  Pieces blocks = {0};
  for (size_t start = BITCODE_MAGIC_SIZE; bitcode.size - start >= BLOCK_HEADER_SIZE;) {
    size_t size = BLOCK_HEADER_SIZE + (size_t)little_endian_word(bitcode.data + start + 4) * 4;
    if (size > bitcode.size - start) break;
    PUSH(arena, &blocks, (Bytes){bitcode.data + start, size});
    start += size;
  }
  return blocks;
}

static bool block_is(Bytes block, uint32_t number) {
  return (little_endian_word(block.data) >> 2 & 0xff) == number;
}

// LLVM-C loads only files with one module: its identification, its own block, and the next string table.
static Pieces split_bitcode(Arena *arena, Bytes bitcode) {
  Pieces blocks = top_level_blocks(arena, bitcode), modules = {0};
  for (size_t i = 0; i + 1 < blocks.count; i++) {
    if (!block_is(blocks.items[i], BLOCK_IDENTIFICATION)) continue;
    size_t strings = i + 2;
    while (strings < blocks.count && !block_is(blocks.items[strings], BLOCK_STRING_TABLE)) strings++;
    Text module = {.arena = arena};
    text_add_bytes(&module, bitcode.data, BITCODE_MAGIC_SIZE);
    text_add_bytes(&module, blocks.items[i].data, blocks.items[i].size + blocks.items[i + 1].size);
    if (strings < blocks.count)
      text_add_bytes(&module, blocks.items[strings].data, blocks.items[strings].size);
    PUSH(arena, &modules, (Bytes){module.data, module.length});
  }
  if (modules.count > 1) return modules;
  modules.count = 0;
  PUSH(arena, &modules, bitcode);
  return modules;
}

// -ffat-lto-objects and -fembed-bitcode keep the bitcode in a section.
static bool find_embedded_bitcode(Arena *arena, Unit *unit, Error *error) {
  // LLVM reads an object in place, and needs it aligned.
  const char *aligned = arena_copy(arena, unit->contents.data, unit->contents.size);
  LLVMMemoryBufferRef buffer = LLVMCreateMemoryBufferWithMemoryRange(aligned, unit->contents.size, "", false);
  char *message = NULL;
  LLVMBinaryRef object = LLVMCreateBinary(buffer, NULL, &message);
  if (!object) error_set(error, "%s: cannot read the object file: %s", unit->name, message);
  LLVMSectionIteratorRef section = object ? LLVMObjectFileCopySectionIterator(object) : NULL;
  for (; section && !LLVMObjectFileIsSectionIteratorAtEnd(object, section); LLVMMoveToNextSection(section)) {
    const char *name = LLVMGetSectionName(section);
    if (!name || (!string_equal(name, ".llvm.lto") && !string_equal(name, ".llvmbc"))) continue;
    Bytes contents = {LLVMGetSectionContents(section), LLVMGetSectionSize(section)};
    if (is_bitcode(contents)) unit->modules = split_bitcode(arena, contents);
  }
  if (section) LLVMDisposeSectionIterator(section);
  if (object) LLVMDisposeBinary(object);
  LLVMDisposeMessage(message);
  LLVMDisposeMemoryBuffer(buffer);
  return object;
}

static bool find_modules(Arena *arena, Unit *unit, Error *error) {
  if (starts_with_bytes(unit->contents, "\177ELF")) return find_embedded_bitcode(arena, unit, error);
  if (is_bitcode(unit->contents))
    unit->modules = split_bitcode(arena, unit->contents);
  else if (!unit->member || path_has_extension(unit->member, ".ll")) // an archive may hold anything
    PUSH(arena, &unit->modules, unit->contents);
  return true;
}

bool input_read(Arena *arena, const char *path, LintInput *input, Error *error) {
  Bytes bytes;
  if (!read_whole_file(arena, path, &bytes, error)) return false;
  const char *name = string_equal(path, "-") ? "<stdin>" : path;
  *input = (LintInput){.is_archive = is_archive(bytes)};
  if (!input->is_archive)
    PUSH(arena, &input->units, (Unit){.name = name, .contents = bytes});
  else if (!archive_read(arena, name, bytes, input, error))
    return false;
  for (size_t i = 0; i < input->units.count; i++)
    if (!find_modules(arena, &input->units.items[i], error)) return false;
  return true;
}
