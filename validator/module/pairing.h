// Which function of the target stands for which of the source, and which of them have not changed.
#pragma once

#include "ir/match/matching.h"
#include "validator/module/validate.h"

typedef struct Pair {
  const char *name; // the source's
  const IrFunction *source, *target;
  bool identical, uses_groups;
  bool selected; // the user asked about it; other pairs are validated only if a verdict needs them
} Pair;

typedef struct Pairing {
  const IrModule *source, *target; // the same, if one module holds both
  const Matching *matching;
  VEC(Pair) pairs;
  NameMap by_name; // also by the target's name, where only it has that
} Pairing;

// Leaves `pairs` empty if nothing matches. Fails if a function that the options name is missing.
bool pair_functions(Arena *arena, const IrModule *source, const IrModule *target,
                    const ValidateOptions *options, Pairing *pairing, Error *error);
// Null if the target lacks the symbol, or has merged it into another.
const ModuleSymbol *own_version(const Pairing *pairing, const ModuleSymbol *before);
// Whether `name` is the symbol, with or without '@', or its C++ name, with or without the parameters.
bool names_symbol(Arena *arena, const char *name, const char *symbol);
bool options_select(Arena *arena, const ValidateOptions *options, const char *symbol);
