// Allocas, their lifetimes, and the copies that byval makes.
#pragma once

#include "encoder/state/executor.h"

const Value *execute_alloca(Executor *ex);
void execute_lifetime_marker(Executor *ex);
void end_lifetime(Executor *ex, Term block);
const Value *copy_argument(Executor *ex, uint32_t index, Value original, const IrValueAttributes *attributes);
