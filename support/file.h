// Files and folders. Every error names the path and the cause.
#pragma once

#include "support/error.h"
#include "support/text.h"
#include "support/vec.h"

// Appends the file to `contents`. The path "-" is standard input. A longer file than `limit` is an error.
bool file_read(const char *path, size_t limit, Text *contents, Error *error);
bool descriptor_read(int descriptor, const char *name, size_t limit, Text *contents, Error *error);

// Readers see the old file or the whole new one, even after a crash or a full disk.
// The path "-" is standard output; a device or a pipe is written in place.
bool file_write(const char *path, const void *data, size_t size, Error *error);
bool file_write_string(const char *path, const char *string, Error *error);
// Creates the file's folder, and fails if it can tell that file_write would.
bool file_prepare(Arena *arena, const char *path, Error *error);
// For temporary files, where speed matters and a torn write does not.
bool file_write_scratch(const char *path, const void *data, size_t size, Error *error);
bool write_all(int descriptor, const void *data, size_t size);

bool path_exists(const char *path);
bool path_is_folder(const char *path);
bool path_is_same_file(const char *left, const char *right);
// In any case of letters. The extension has its dot.
bool path_has_extension(const char *path, const char *extension);
const char *path_join(Arena *arena, const char *folder, const char *name);
const char *path_basename(const char *path);

bool folder_create(const char *path, Error *error); // with its parents; fine if it exists
// Appends the names in the folder, without "." and "..", and sorts them.
bool folder_list(Arena *arena, const char *path, Strings *names, Error *error);
const char *folder_for_temporaries(void); // $TMPDIR, or /tmp
const char *folder_create_temporary(Arena *arena, Error *error);
void path_remove_tree(const char *path);
