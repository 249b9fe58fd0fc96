// A place in the C++, shown as a compiler shows it.
#pragma once

#include "ir/source_location.h"
#include "reports/verdicts.h"

// The line's number and text, and a caret under the column. Nothing if `text` is null.
void excerpt_add_line(Text *out, TextStyle style, const SourceFrame *frame, const char *text);
// A line for each frame other than location_own_frame.
void excerpt_add_inlining(Text *out, TextStyle style, const DebugLocation *location);
// The text of the frame's line as its file has it now, or null.
const char *excerpt_read_line(Arena *arena, const SourceFrame *frame);
