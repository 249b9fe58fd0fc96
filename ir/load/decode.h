// Turns the bytes that users have into bitcode or UTF-8 text, or says what they are instead.
#pragma once

#include "ir/load/load.h"

// `input` holds the raw bytes on entry.
bool decode_input(Arena *arena, IrInput *input, Error *error);
