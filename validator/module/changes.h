// Differences outside function bodies, which no proof of a function would notice. Each needs a rule that
// permits it; docs/model.md lists them.
#pragma once

#include "validator/module/pairing.h"

typedef struct SymbolChange {
  const char *name;
  Verdict verdict; // `correct` if permitted, `incorrect` if plainly wrong, and else `unknown`
  const char *reason;
} SymbolChange;

typedef struct ModuleChanges {
  SymbolChange *of_source;  // by the index of the source's symbol
  VEC(SymbolChange) others; // not permitted: symbols that only the target has, and the module's settings
} ModuleChanges;

ModuleChanges judge_changes(Arena *arena, const Pairing *pairing, const ValidateOptions *options);
