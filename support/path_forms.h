// The several names of one file.
#pragma once

#include "support/arena.h"

// From the root, without "." and "..", and without symbolic links if the file exists. A relative `path`
// starts at `folder`, and a relative or empty `folder` at the current one.
const char *path_resolve(Arena *arena, const char *folder, const char *path);
// These take resolved paths.
const char *path_parent(Arena *arena, const char *path);
const char *path_relative(Arena *arena, const char *folder, const char *path); // may start with ".."
// For messages: relative if it lies below the current folder.
const char *path_for_user(Arena *arena, const char *path);
