// What dead_on_return means where a callee's body runs in place of a call.
#pragma once

#include "encoder/state/executor.h"

// As the current frame ends: makes poison of what has been written since `entry` through such a parameter.
void kill_dead_writes(Executor *ex, const IrFunction *callee, const Value *const *arguments,
                      const MemoryNode *entry);
