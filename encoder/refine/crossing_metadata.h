// Alias metadata relates pairs of accesses, and a piecewise proof never sees those pairs that a cut point
// parts. So each access of the target may claim only what the source claims for the same access.
#pragma once

#include "encoder/memory/aliasing.h"

// Which scope of the source a scope of the target stands for, by instance. It is guessed on first use.
typedef struct ScopeGuesses {
  Map in_source;
} ScopeGuesses;

bool claims_across_cuts(const Access *target);
// Whether all that `target` claims across cut points follows from the metadata of `source`.
bool claims_no_more(Arena *arena, ScopeGuesses *guesses, const Access *source, const Access *target);
