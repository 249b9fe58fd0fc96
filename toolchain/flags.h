// A compiler's flags, as one string with blanks between them.
#pragma once

#include "support/vec.h"

#include <stdbool.h>

void flags_split(Arena *arena, const char *flags, Strings *words);
bool flags_use_lto(const char *flags);
// -O0, with only those flags that say what the source means: macros, include paths, the standard, the target.
const char *flags_unoptimized(Arena *arena, const char *flags);
