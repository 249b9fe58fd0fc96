// Control flow within one frame: all paths run together, and loops are unrolled.
#pragma once

#include "encoder/state/executor.h"

void run_body(Executor *ex);
void set_register(Executor *ex, const IrValue *name, const Value *values);
// Also for a register that paths outside the current loop still need.
void replace_register(Executor *ex, const IrValue *name, const Value *values);
void set_result(Executor *ex, const Value *values);
// Sends the current paths along an edge of the current terminator. A landing pad also gets its two values.
void take_edge(Executor *ex, const IrBlock *to, const Value *landing);
