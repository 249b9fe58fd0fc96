// A project's compile_commands.json, which CMake, Meson and Bear write.
#pragma once

#include "support/error.h"
#include "support/vec.h"

typedef struct CompileCommand {
  const char *folder, *file; // resolved
  const char *compiler;      // as the project names it
  Strings arguments;         // those after the compiler, with response files expanded
  const char *complaint;     // why the arguments are incomplete, or null
} CompileCommand;

typedef struct CompileDatabase {
  const char *path;
  VEC(CompileCommand) commands;
} CompileDatabase;

// `path` is the file or its folder.
bool compile_database_read(Arena *arena, const char *path, CompileDatabase *database, Error *error);
