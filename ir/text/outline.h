// LLVM IR text as a list of lines, for small edits. Editing text rather than a loaded module keeps the syntax
// of whichever LLVM wrote it, so an older or newer opt can still read the result.
//
// Each instruction is one line that starts with two spaces. Comments are gone, and numbered values have
// names, so any line can be deleted. Names include their '%' or '@'.
#pragma once

#include "ir/text/scan.h"
#include "support/vec.h"

typedef struct Listing {
  Arena *arena;
  Strings lines;
} Listing;

// From a "define" line to its "}".
typedef struct LineRange {
  size_t first, last;
} LineRange;

Listing listing_read(Arena *arena, const char *text);
Listing listing_copy(Arena *arena, const Listing *listing);
const char *listing_text(Arena *arena, const Listing *listing);
void listing_erase(Listing *listing, size_t first, size_t count);
void listing_insert(Listing *listing, size_t position, const char *line);
LineRange listing_function(const Listing *listing, size_t line); // the one that holds this line
// How many lines of the range mention the name, leaving out the line `except`.
size_t listing_uses(const Listing *listing, LineRange range, const char *name, size_t except);
void listing_rename(Listing *listing, LineRange range, const char *name, const char *replacement);

static inline LineRange listing_all(const Listing *listing) {
  return (LineRange){0, listing->lines.count - 1};
}

bool line_is_instruction(const char *line);
bool line_is_label(const char *line);
// The instruction from its opcode on.
const char *line_operation(const char *line);
bool line_has_opcode(const char *line, const char *opcode);
// The value, block or global that the line defines or declares, or null.
const char *line_name(Arena *arena, const char *line);
// The type of an instruction's result, or null if the line does not show it plainly.
const char *line_type(Arena *arena, const char *line);
// The names with one of these sigils that the text mentions, in order.
Strings line_names(Arena *arena, const char *text, const char *sigils);
// The first mention of the name as a whole word, or null.
const char *line_find(const char *text, const char *name);
// Replaces `length` bytes at `place`, which points into the line.
const char *line_splice(Arena *arena, const char *line, const char *place, size_t length,
                        const char *replacement);
