// A compiler's arguments, grouped into options with their values.
#pragma once

#include "toolchain/compile_commands.h"

typedef struct CompilerOption {
  const char *name;  // the first word, or the one that -Xclang passes on
  const char *value; // a value that is a word of its own, or null
  Strings words;
} CompilerOption;

typedef VEC(CompilerOption) CompilerOptions;

// Input files are left out.
CompilerOptions command_options(Arena *arena, const CompileCommand *command);
// `list` is as for word_list_has.
bool option_is(const CompilerOption *option, const char *list);
// The value of the last option of this name, whether it is joined to it or not; or "".
const char *options_value(const CompilerOptions *options, const char *name);
const char *option_spelling(Arena *arena, const CompilerOption *option);
bool has_cxx_suffix(const char *path);
