// Tells when a module is a poor test of the model, which its verdicts would not show.
#pragma once

#include "support/vec.h"

#include <llvm-c/Types.h>

// A sentence for each note, the same for any module. `target` may be null.
Strings module_notes(Arena *arena, LLVMModuleRef source, LLVMModuleRef target);
