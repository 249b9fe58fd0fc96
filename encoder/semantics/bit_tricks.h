// The bits of the integer intrinsics: min and max, counting, swapping, funnel shifts and saturation.
#pragma once

#include "encoder/state/executor.h"

Term bit_trick(Executor *ex, IrOpcode op, uint32_t width, Term x, Term y, Term z);
