// Results that the IR leaves open. The effect handler chooses them.
#pragma once

#include "encoder/state/executor.h"

const Value *freeze(Executor *ex);
// llvm.is.constant and llvm.objectsize, which depend on how much the compiler has found out.
const Value *compiler_query(Executor *ex);
// An arbitrary value that the other side gets too, the same number of times that it asks about `subject`.
Term shared_choice(Executor *ex, const char *what, Term subject, uint32_t width);

// How often the run has asked that before.
uint64_t count_repeat(Executor *ex, const char *what, Term subject);
