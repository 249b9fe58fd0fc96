// Rewrites the text of an older LLVM for the parser that we link. Every line keeps its number.
#pragma once

#include "support/arena.h"

// Null if there is nothing to rewrite.
const char *upgrade_text(Arena *arena, const char *text);
