// LLVM 22 changed the result of llvm.coro.end from i1 to void, and does not upgrade older modules.
#pragma once

#include <llvm-c/Types.h>

// Does nothing for a module without the old form, or in an LLVM that still has it.
void upgrade_coroutines(LLVMModuleRef module);
