// Text as users have it. Windows shells and editors add byte-order marks and write UTF-16, and lines end in
// LF, CR LF or CR.
#pragma once

#include "support/error.h"
#include "support/text.h"

// Such as "UTF-16LE", or null for UTF-8. Without a mark, the text must start with ASCII.
const char *text_wide_encoding(const char *data, size_t size);
// Points `data` and `size` at the same text in UTF-8, without marks. `path` only names it in errors.
bool text_to_utf8(Arena *arena, const char *path, const char **data, size_t *size, Error *error);
// Fills the empty `contents` with the file in UTF-8, each line ending in LF alone.
bool text_file_read(const char *path, size_t limit, Text *contents, Error *error);
