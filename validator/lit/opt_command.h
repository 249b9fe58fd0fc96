// What a command line of opt asks for.
#pragma once

#include "validator/lit/pass_catalog.h"

typedef struct OptCommand {
  const char *input;  // null for standard input
  const char *output; // null for standard output
  const char *passes; // null if the command has no -passes; empty if it runs no pass
  Strings flags;      // those that may change what the passes do, each with its value in one word
  bool only_shows;    // it prints a version, a pipeline or an analysis, or draws graphs
} OptCommand;

// `arguments` are the words after the program's name. Flags that only print or write files are left out.
OptCommand opt_command_parse(Arena *arena, const Strings *arguments);
// Turns the spellings of other releases into the catalog's, after which `passes` is not null.
void opt_command_respell(Arena *arena, const PassCatalog *catalog, OptCommand *command);
