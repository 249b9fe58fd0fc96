// Puts the difference of a recorded run into words.
#pragma once

#include "validator/replay/lockstep.h"

// The result lives in the recorder's arena.
const Counterexample *explain(Lockstep *lockstep);
