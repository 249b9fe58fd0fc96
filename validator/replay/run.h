// Runs a scenario once.
#pragma once

#include "validator/replay/lockstep.h"

typedef struct LockstepResult {
  ReplayOutcome outcome;
  const char *reason;
} LockstepResult;

// Why the two functions cannot be run against each other, or null.
const char *replay_obstacle(const ReplayPair *pair);
// Call it after lockstep_open, once the scenario has its arguments.
LockstepResult lockstep_run(Lockstep *lockstep);
