// The C++ files of a project, each with the flags that it is checked with.
#pragma once

#include "check/project/flags.h"

typedef struct ProjectFile {
  const char *name; // for people; unique even if the project compiles one source in two ways
  const char *path, *folder;
  TranslatedFlags flags;
  const char *complaint; // why it cannot be compiled, or null
} ProjectFile;

typedef struct Project {
  const char *database;
  VEC(ProjectFile) files; // sorted by path
  Strings dropped;        // options, each with the reason
  size_t other_files;     // that are not C++
} Project;

// `selection` has files and folders; all files are taken if it is empty. Fails if that leaves no C++.
bool project_load(Arena *arena, const char *build, const Strings *selection, const char *cc, Project *project,
                  Error *error);
