// Runs LLVM's parser and verifier, and rewrites text that is too old or too new for them.
#pragma once

#include "ir/load/load.h"

// `loaded` has its input. See ir_parse.
bool parse_and_verify(Arena *arena, LoadedModule *loaded, Error *error);
