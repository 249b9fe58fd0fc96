// The results of single steps, by which an edited file costs little more than its edited functions. There are
// too many for an entry each, so each file or link has one entry of the cache with all the steps that it
// needed. During a run, each also finds the steps of those before it.
#pragma once

#include "check/project/cache.h"
#include "validator/steps/prove.h"

typedef struct RememberedStep RememberedStep;

typedef struct StepMemory {
  Arena arena;
  const Cache *cache;
  NameMap by_key;
  Digest entry;   // of the open file or link
  uint64_t visit; // counts the openings
  VEC(RememberedStep *) loaded, needed;
} StepMemory;

// `entry` covers all that a step's own key leaves out, but for the time limit.
StepCache step_memory_open(StepMemory *memory, const Digest *entry);
// If all steps were visited, those that are no longer needed are forgotten.
void step_memory_close(StepMemory *memory, bool visited_all);
