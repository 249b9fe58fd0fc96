// Code-scanning services find a file by its path from the root of the repository.
#pragma once

#include "support/arena.h"

// The path from the root of the repository that holds the file, or else from the working folder. A file
// outside both gets its full path. The result has no "." or ".." in it.
const char *repository_path(Arena *arena, const char *path);
