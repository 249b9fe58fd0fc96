#pragma once

#include "fuzz/cxx/batch/batch.h"

// Gives each case of an observed batch its features.
void feedback_collect(Arena *arena, const BuildResult *result, BatchCase *cases, size_t count);
