// Makes and changes programs. Every result is well-defined.
#pragma once

#include "fuzz/cxx/generator/execute.h"
#include "support/random.h"

// Programs of one `family` have the same classes, which a batch compiles only once.
enum { FAMILY_SIZE = 16 };

void program_generate(Random *random, uint64_t family, Program *program);
void program_mutate(Random *random, Program *program);
// Splices statements, and the declarations that they use, from `donor` into `program`.
void program_cross(Random *random, Program *program, const Program *donor);

// Inserts up to `count` statements before statement `index`, in a style of their own.
void program_grow(Random *random, Program *program, size_t index, size_t count);
// Inserts one virtual call through a stale pointer, which runs exactly once. False if there is no place.
bool program_add_stale_call(Random *random, Program *program);
