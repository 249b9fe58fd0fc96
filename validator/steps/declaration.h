// Reads the first line of a global's text, as LLVM prints it.
#pragma once

#include "validator/steps/record.h"

// Sets the kind, and what the linkage says.
void describe_version(const char *text, Version *version);
// The line that declares a function which `text` defines.
const char *declaration_of(Arena *arena, const char *text, bool local);
// Whether two declarations differ only in whether the function's address is significant.
bool same_interface(const char *left, const char *right);
