// call and invoke: a call is an allocation, a callee's body, a pure function, or an event.
#pragma once

#include "encoder/state/executor.h"

// Whether this function's body can run in place of a call.
bool can_inline(const IrFunction *callee);
void execute_call(Executor *ex);
