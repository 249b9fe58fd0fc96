// LangRef: what a callee writes through a dead_on_return argument is poison afterwards. This is for callees
// that are inlined, and for the locals that they can reach in no other way.
#pragma once

#include "encoder/state/frame.h"

typedef struct DeadArgument {
  const Block *local;
  size_t earlier_writes;
} DeadArgument;

typedef VEC(DeadArgument) DeadArguments;

// Before the callee runs, and then for each way in which it ends.
DeadArguments find_dead_arguments(Executor *ex, const CallTarget *call);
void poison_dead_arguments(Executor *ex, const DeadArguments *arguments, Arrivals *exits);
