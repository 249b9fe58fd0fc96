// Makes a counterexample small: drops each part of a scenario that the difference does not need.
#pragma once

#include "validator/replay/check.h"

// Returns a scenario, in the pair's arena, with the same kind of difference, and updates `check` to it.
const Scenario *shrink(ReplayPair *pair, Arena *scratch, const Scenario *original, ScenarioCheck *check);
// Cuts an outside object down to the addresses in `extent`. Bytes outside it are left out of bounds.
void scenario_trim(Scenario *scenario, uint32_t number, Extent extent);
// A copy whose vectors and scalars can be changed.
Scenario *scenario_copy(Arena *arena, const Scenario *scenario, const IrFunction *source);
