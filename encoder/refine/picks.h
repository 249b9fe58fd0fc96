// Where the IR leaves a result open, the target's is arbitrary, and a proof may pick the source's.
#pragma once

#include "encoder/state/executor.h"

Term pick_frozen_bits(Executor *ex, Value value);
Term arbitrary_frozen_bits(Executor *ex, Value value);
// For llvm.is.constant and llvm.objectsize.
Term pick_answer(Executor *ex, Term subject);
Term arbitrary_answer(Executor *ex, Term subject);
