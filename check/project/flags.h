// Turns a project's own compile command into flags for the clang under test.
#pragma once

#include "support/map.h"
#include "toolchain/compile_commands.h"

typedef enum Lto { LTO_NONE, LTO_THIN, LTO_FULL } Lto;

typedef struct FlagTranslator {
  Arena *arena;
  const char *cc;
  const CompileDatabase *database;
  NameMap refused_by_set; // from a command's doubtful options to the Strings of those that clang refuses
  Strings dropped;        // each once, with the reason
} FlagTranslator;

typedef struct TranslatedFlags {
  Strings words;      // what the source means and how it is optimized; no action, input or output
  const char *level;  // such as "-O2"; it is among the words too
  const char *output; // the project's object, or ""
  Lto lto;
} TranslatedFlags;

const char *lto_flag(Lto lto); // such as "-flto=thin"
// False for C, assembly and precompiled headers.
bool command_compiles_cxx(Arena *arena, const CompileCommand *command);
bool flags_translate(FlagTranslator *translator, const CompileCommand *command, TranslatedFlags *flags,
                     Error *error);
