// Finds the programs that we run, and tells their versions.
#pragma once

#include "support/arena.h"
#include "support/error.h"

// The line of `TOOL --version` that holds the version, such as "Debian clang version 22.1.8".
const char *tool_version(Arena *arena, const char *tool, Error *error);

// The number after "PRODUCT version " in the text, or 0 if there is none. The product is "LLVM" or "clang".
unsigned tool_major_version(const char *text, const char *product);
// Of the LLVM that we link, in the words of `opt --version`.
const char *linked_llvm_version(Arena *arena);

// Makes a relative path absolute, so that it means the same in any folder. A bare name stays one.
const char *tool_anchor(Arena *arena, const char *tool);

// One of our own programs ("vptrcheck", "vptrcheck-fuzz-cxx"): next to the running one, or in the bin or
// libexec/vptrcheck folder of the same installation.
const char *tool_locate_own(Arena *arena, const char *name, Error *error);
