// What the files of this folder share.
#pragma once

#include "ir/match/matching.h"

struct Matching {
  Arena *arena;
  const IrModule *source, *target;
  GlobalMatch **of_source, **of_target; // by IrGlobal.index
  FingerprintMemo *memo;
  const char *obstacle;
};

bool is_in_source(const Matching *matching, const IrGlobal *global);
// Null for what the reader made up.
const ModuleSymbol *symbol_of(const Matching *matching, const IrGlobal *global);
// Whether every run finds the initializer in it.
bool has_fixed_contents(const IrGlobal *global);
// Whether two functions of the source do the same, as they have the same text.
bool are_twins(const Matching *matching, const IrGlobal *left, const IrGlobal *right);

// Takes only matched globals for equal, and so relies on nothing but the matches that they name.
Agreement compare_initializers_shallowly(const Matching *matching, const IrGlobal *source,
                                         const IrGlobal *target);
// Also looks into the constants that the initializers point to.
Agreement compare_initializers(const Matching *matching, const IrGlobal *source, const IrGlobal *target);
// Equal for initializers that differ only in the names of local symbols.
uint64_t hash_initializer(const IrGlobal *global);

// Whether two types or TBAA nodes that differ have the same hash.
bool hashes_collide(const IrModule *source, const IrModule *target);
