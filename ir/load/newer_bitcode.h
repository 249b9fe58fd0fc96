// LLVM may misread the bitcode of a later release, and not notice. So that release's own tools convert it.
#pragma once

#include "ir/load/load.h"

// The release that wrote the bitcode, or 0 if it does not say.
unsigned bitcode_llvm_version(const char *data, size_t size);
// Replaces the input by its text. `neighbour` is a tool of the same toolchain, or null.
bool bitcode_disassemble(Arena *arena, IrInput *input, unsigned version, const char *neighbour, Error *error);
// A tool of that release, such as "llvm-dis": in $VPTRCHECK_LLVM_BIN, beside `neighbour`, or on PATH.
const char *find_newer_tool(Arena *arena, const char *name, unsigned version, const char *neighbour,
                            Error *error);
// For a command that reads bitcode of one toolchain throughout: sets that variable, unless the user has.
void newer_tools_expect_beside(Arena *arena, const char *neighbour);
