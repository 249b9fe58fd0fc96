// Source locations, from LLVM's debug info.
#pragma once

#include "ir/source_location.h"

#include <llvm-c/Types.h>

// Of an instruction, or of a function's definition. Empty for code without a line, such as what a pass has
// hoisted or merged.
DebugLocation llvm_source_location(Arena *arena, LLVMValueRef value);
