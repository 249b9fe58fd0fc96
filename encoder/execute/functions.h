// Entering and leaving functions.
#pragma once

#include "encoder/state/frame.h"

// Runs the executor's function, from its arguments to its exits.
void run_function(Executor *ex);
// Runs a callee's body in place of the current call.
void run_callee(Executor *ex, const IrFunction *callee, const Value *const *arguments, bool site_is_nounwind,
                CallExits *exits);
// Drops the current paths from the proof, which makes it a bounded one.
void cut_off(Executor *ex);
void leave_by_returning(Executor *ex, const Value *result);
void leave_by_unwinding(Executor *ex, Value exception);
