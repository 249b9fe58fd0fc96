// llvm.load.relative, by which relative vtables and lookup tables are read: a pointer plus a 32-bit distance
// that is stored near it.
#pragma once

#include "encoder/state/executor.h"

const Value *execute_load_relative(Executor *ex);
