// A case that is a C++ program: it passes if it compiles, exits with 0 and prints what it expects.
#pragma once

#include "gate/replay.h"

// Adds a shell command that builds and runs the program.
void program_command(Text *command, const Source *source, const GateTools *tools);
void program_replay(Arena *arena, const Source *source, const GateTools *tools, GateCase *item);
