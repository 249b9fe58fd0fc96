// Tells that a run never ends, from a state that comes back exactly. A step limit tells nothing.
#pragma once

#include "interpreter/machine.h"

// From here to its next call of this function, the host does nothing that could make two rounds differ.
void repetition_watch(ConcreteMachine *machine);
// Before each step of a machine that is being watched.
bool repetition_found(ConcreteMachine *machine);
// After STOP_ENDLESS: whether no active function, call or loop has promised to make progress.
bool repetition_is_defined(ConcreteMachine *machine);
