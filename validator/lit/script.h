// Reads the RUN lines of a lit test as words and commands. Nothing here runs anything.
#pragma once

#include "support/vec.h"

#include <stdint.h>

// Words have lost their quotes, and keep lit's own substitutions, such as %s.
typedef struct ShellCommand {
  Strings words;
  const char *input, *output; // the files after < and >, or null
  bool is_piped;              // reads what the command before it writes
  bool needs_shell;           // has a variable or a command substitution
} ShellCommand;

typedef struct RunLine {
  uint32_t number;
  const char *text; // with continuations joined and DEFINE applied
  VEC(ShellCommand) commands;
} RunLine;

typedef VEC(RunLine) RunLines;

RunLines script_read(Arena *arena, const char *test);
// Whether the word names opt, as "opt", "%opt", "bin/opt" and "opt-22" do.
bool word_is_opt(const char *word);
bool command_mentions_opt(const ShellCommand *command);
bool script_calls_opt(Arena *arena, const char *test);
