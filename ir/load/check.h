// Faults of IR text that LLVM's parser would crash on, overlook, or explain badly.
#pragma once

#include "ir/load/load.h"

// Before parsing: rejects NUL bytes, nesting past the limit, and a compiler's output that lacks its end.
bool check_text(Arena *arena, const IrInput *input, Error *error);
// After the parser has failed with `message`: fills `error`, adding the likely cause. Returns false.
bool explain_parse_failure(const LoadedModule *loaded, const char *message, Error *error);
