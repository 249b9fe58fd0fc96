// One function per command. Each takes the words after the command's name and an arena that main frees.
#pragma once

#include "cli/options.h"

ExitCode command_check(Arena *arena, int argc, char **argv);
ExitCode command_cxx(Arena *arena, int argc, char **argv);
ExitCode command_gate(Arena *arena, int argc, char **argv);
ExitCode command_merge(Arena *arena, int argc, char **argv);
ExitCode command_opt(Arena *arena, int argc, char **argv);
ExitCode command_report(Arena *arena, int argc, char **argv);
ExitCode command_lint(Arena *arena, int argc, char **argv);
ExitCode command_stats(Arena *arena, int argc, char **argv);
ExitCode command_run(Arena *arena, int argc, char **argv);
ExitCode command_validate(Arena *arena, int argc, char **argv);
ExitCode command_version(Arena *arena, int argc, char **argv);
ExitCode command_fuzz(Arena *arena, int argc, char **argv);
ExitCode command_reduce(Arena *arena, int argc, char **argv);
ExitCode command_generate(Arena *arena, int argc, char **argv);
