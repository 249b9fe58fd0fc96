// Command-line options. One table per command gives each option's name, range and help; the value that
// the table points at is its default. `--name=VALUE`, `--name VALUE`, `-name VALUE` and `-j4` all work.
// An option that takes one value keeps the last, with a warning.
#pragma once

#include "support/vec.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum ExitCode {
  EXIT_CLEAN = 0,
  EXIT_FOUND = 1,     // an incorrect verdict, a finding, a regression
  EXIT_USAGE = 2,     // bad usage, unreadable input, a missing tool, nothing to compare
  EXIT_UNDECIDED = 3, // nothing wrong was found, but something is unknown or unsupported
} ExitCode;

// Exactly one of the destinations is set.
typedef struct Option {
  const char *name;     // without dashes
  const char *argument; // placeholder in the help, such as "FILE"; null for a flag
  const char *help;
  bool *flag;
  const char **string;
  const char **output; // a file to write, which is checked and gets its folder before the command runs
  Strings *strings;    // may be repeated
  uint64_t *number;
  double *seconds;           // positive, may have a fraction
  bool writes_ir;            // the output may replace a file of IR
  uint64_t minimum, maximum; // of a number; a maximum of 0 means none
} Option;

typedef struct Usage {
  const char *command;  // such as "fuzz cxx"
  const char *synopsis; // one form a line, each starting with "vptrcheck"
  const char *summary;
  const char *example;
  const Option *options;
  size_t option_count;
} Usage;

// Parses the words after the command's name. Returns true if the command should run; otherwise it has
// printed the help or an error, and `code` is the exit code.
bool options_parse(Arena *arena, const Usage *usage, int argc, char **argv, Strings *operands,
                   ExitCode *code);

// Takes the flags for a tool off the end of the words: all from the first one after `--` that starts with a
// dash and is no file.
Strings options_take_tool_flags(Arena *arena, int *argc, char **argv);

// Both print to standard error and return EXIT_USAGE. The first also points to the command's help.
__attribute__((format(printf, 2, 3))) ExitCode usage_error(const Usage *usage, const char *format, ...);
ExitCode command_error(const char *message);
