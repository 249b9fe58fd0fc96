// What the source's effects mean: they are assumed and recorded.
#pragma once

#include "encoder/state/executor.h"

const EffectHandler *source_effects(void);
// The paths of `state` that the source has dropped by then, as being past the bound.
Term cut_in_source(Encoding *enc, const PathState *state);
// The paths on which the source has made a promise that proofs do not use.
Term declared_by_source(Encoding *enc, uint64_t promise);
