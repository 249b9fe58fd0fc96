#include "reports/source_excerpt.h"

#include "reports/styled.h"

#include <string.h>

void excerpt_add_line(Text *out, TextStyle style, const SourceFrame *frame, const char *text) {
  if (!text) return;
  styled_add(out, style, DIM, arena_printf(out->arena, "  %5u | ", frame->line));
  styled_add_plain(out, text);
  text_add(out, "\n");
  if (!frame->column || frame->column > strlen(text)) return;
  styled_add(out, style, DIM, "        | ");
  for (uint32_t i = 0; i + 1 < frame->column; i++) {
    bool continues_character = ((uint8_t)text[i] & 0xc0) == 0x80;
    if (!continues_character) text_add(out, text[i] == '\t' ? "\t" : " ");
  }
  styled_add(out, style, GREEN, "^");
  text_add(out, "\n");
}

void excerpt_add_inlining(Text *out, TextStyle style, const DebugLocation *location) {
  const SourceFrame *own = location_own_frame(location);
  for (size_t i = 0; i < location->count; i++) {
    const SourceFrame *frame = &location->items[i];
    if (frame == own) continue;
    styled_add(out, style, DIM,
               arena_printf(out->arena, "  %s %s at %s", frame < own ? "within" : "inlined into",
                            *frame->function ? frame->function : "a function",
                            frame_spelling(out->arena, frame)));
    text_add(out, "\n");
  }
}

const char *excerpt_read_line(Arena *arena, const SourceFrame *frame) {
  Arena scratch = {0};
  Strings lines = source_lines(&scratch, frame->file);
  bool has_line = frame->line && frame->line <= lines.count;
  const char *text = has_line ? arena_strdup(arena, lines.items[frame->line - 1]) : NULL;
  arena_free(&scratch);
  return text;
}
