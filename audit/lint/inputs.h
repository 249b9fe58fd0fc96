// Finds the IR in what a build hands to the linker: text, bitcode, objects with embedded bitcode, archives.
#pragma once

#include "support/error.h"
#include "support/vec.h"

typedef struct Bytes {
  const char *data;
  size_t size;
} Bytes;

typedef VEC(Bytes) Pieces;

// A whole file, or a member of an archive.
typedef struct Unit {
  const char *name;   // "PATH" or "PATH(MEMBER)"
  const char *member; // null outside archives
  Bytes contents;
  // Each can be loaded alone. Machine code has none, and ThinLTO may put its vtables in a second one.
  Pieces modules;
} Unit;

typedef struct LintInput {
  bool is_archive;
  VEC(Unit) units;
} LintInput;

bool input_read(Arena *arena, const char *path, LintInput *input, Error *error);

enum { BITCODE_MAGIC_SIZE = 4 };
bool is_bitcode(Bytes bytes);

// archive.c
bool is_archive(Bytes bytes);
// Adds a unit, without its modules, for each member.
bool archive_read(Arena *arena, const char *path, Bytes bytes, LintInput *input, Error *error);
bool read_whole_file(Arena *arena, const char *path, Bytes *bytes, Error *error);
