// Where in the C++ an instruction comes from. Plain data, with no reference to the IR.
#pragma once

#include "support/json.h"
#include "support/vec.h"

#include <stdint.h>

typedef struct SourceFrame {
  const char *file;
  uint32_t line, column; // the column is 0 if it is not known
  const char *function;  // as the C++ spells it; may be empty
} SourceFrame;

// The instruction's own frame, and then each call at which it was inlined. Empty without debug info.
typedef VEC(SourceFrame) DebugLocation;

bool path_is_system_header(const char *path);
// The innermost frame that the user can change: outside the standard library, if any is. Null if it is empty.
const SourceFrame *location_own_frame(const DebugLocation *location);
DebugLocation location_copy(Arena *arena, const DebugLocation *location);
bool frames_equal(const SourceFrame *left, const SourceFrame *right);
// "FILE:LINE:COLUMN"
const char *frame_spelling(Arena *arena, const SourceFrame *frame);
// The lines of a source file, without their ends; none if it cannot be read.
Strings source_lines(Arena *arena, const char *path);

// Adds the field unless the location is empty.
void location_set_json(json_t *object, const char *key, const DebugLocation *location);
DebugLocation location_get_json(Arena *arena, const json_t *object, const char *key);
