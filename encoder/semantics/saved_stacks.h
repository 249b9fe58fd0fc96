// llvm.stacksave and llvm.stackrestore. A saved state is an unknown address whose symbol remembers how many
// allocas the frame had made.
#pragma once

#include "encoder/state/executor.h"

const Value *execute_stack_save(Executor *ex);
void execute_stack_restore(Executor *ex);
