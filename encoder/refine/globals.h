// Gives the globals of both modules their blocks: one block wherever the two are the same object.
#pragma once

#include "encoder/state/executor.h"

Block *global_block(Executor *ex, const IrGlobal *global);
// Whether a pass has rewritten the variable in a way that rewritten_variables.h follows.
bool goes_by_fields(const Executor *ex, const IrGlobal *global);
// The same object in the other side's module, or null.
const IrGlobal *counterpart(const Executor *ex, const IrGlobal *global);
