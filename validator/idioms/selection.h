// Guesses which of the source's loops the target has replaced. A wrong guess can only lose a proof.
#pragma once

#include "validator/idioms/recognition.h"

typedef struct Replacements {
  VEC(Idiom) idioms;
  bool keeps_loops; // the target still has the loops of fills and copies, without their writes
} Replacements;

Replacements select_idioms(Arena *arena, const IrFunction *source, const IrFunction *target);
