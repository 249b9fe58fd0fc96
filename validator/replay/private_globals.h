// An internal variable whose address is never given away can be judged by all its uses: LLVM drops its stores
// if nothing loads it, and folds its loads if it only ever holds a few constants.
#pragma once

#include "validator/replay/lockstep.h"

// Why the run's difference may rest on such a variable, or null.
const char *private_globals_doubt(Lockstep *lockstep);
