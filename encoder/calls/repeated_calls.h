// A call that writes nothing may unwind or never return. But once it has returned, it returns the same again
// for the same inputs, and LLVM reuses its result. So such a repetition is pure.
#pragma once

#include "encoder/calls/call_inputs.h"

// Ends the current call on the paths where it is a repetition, and narrows the run to the others.
// Returns the call's inputs, or null if it may write.
const CallInputs *skip_repeated_call(Executor *ex, const CallTarget *call, CallExits *exits);
// Takes the paths on which the call with these inputs has returned.
void note_repeatable_call(Executor *ex, const CallInputs *inputs, const Arrivals *returned);
