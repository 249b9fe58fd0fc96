// The paper's experiment: calls that are deleted from clang's IR before it is optimized.
#pragma once

#include "support/arena.h"
#include "support/error.h"

typedef enum Sabotage { SABOTAGE_NONE, SABOTAGE_NO_STRIP, SABOTAGE_NO_LAUNDER, SABOTAGE_COUNT } Sabotage;

const char *sabotage_name(Sabotage sabotage); // "none", "no-strip" or "no-launder"
bool sabotage_parse(const char *name, Sabotage *sabotage, Error *error);
// An extended regular expression for the end of a line that calls the intrinsic. Group 2 is the type of the
// result, and group 3 the operand.
const char *sabotage_pattern(Arena *arena, Sabotage sabotage);
// Turns the intrinsic's calls into casts that do nothing. Destroys `ir`.
const char *sabotage_ir(Arena *arena, Sabotage sabotage, char *ir);
