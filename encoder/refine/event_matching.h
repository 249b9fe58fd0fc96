// Finds the source's event for each of the target's: the one that follows the same previous event.
#pragma once

#include "encoder/state/frame.h"

void match_event(Executor *ex, const Event *target, CallExits *exits);
