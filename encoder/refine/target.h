// What the target's effects mean: they are matched with the source's, and must be proved.
#pragma once

#include "encoder/state/executor.h"

const EffectHandler *target_effects(void);
