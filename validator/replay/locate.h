// Which C++ a difference is about.
#pragma once

#include "validator/replay/lockstep.h"

// Empty without debug info.
DebugLocation locate_difference(Arena *arena, Lockstep *lockstep);
