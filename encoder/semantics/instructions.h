// Sends each instruction that is neither control flow nor a call to the file that knows it.
#pragma once

#include "encoder/state/executor.h"

// Returns the result, if there is one.
const Value *execute_instruction(Executor *ex);
// The result of an instruction or a constant expression that touches no memory.
const Value *compute_expression(Executor *ex, const IrInst *inst);
