// Starting an alloca's lifetime again wipes its contents and its pins, which matters once callees have seen
// it.
#pragma once

#include "encoder/state/executor.h"

// Where the target's alloca, as the source's `event` sees it, is in the lifetime that the source's is in.
Term same_lifetime(Executor *ex, const Event *event, const Block *local);
// Where the target, since `our_start`, has restarted the alloca as often as the source has from `their_start`
// up to `event`, or has nothing pinned in it that a restart would wipe.
Term same_restarts(Executor *ex, const Event *event, const Block *local, const MemoryNode *their_start,
                   const MemoryNode *our_start);
