// Relates a pure call of the target to those of the source.
#pragma once

#include "encoder/state/executor.h"

// May replace the call's result with that of the source's call.
void match_pure_call(Executor *ex, PureCall *ours);

// Whether a pure call of the source may read the local, and so make pins in it.
bool is_read_by_pure_call(Encoding *enc, const Block *local);
