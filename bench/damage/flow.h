// Dominators and loops of an LLVM function, by plain searches that share nothing with the prover's analyses.
#pragma once

#include "support/map.h"
#include "support/vec.h"

#include <llvm-c/Types.h>

typedef struct BlockFlow BlockFlow;

// Valid for as long as no edge changes.
BlockFlow *flow_create(Arena *arena, LLVMValueRef function);
bool flow_dominates(BlockFlow *flow, LLVMBasicBlockRef above, LLVMBasicBlockRef below);
// On every path to `later`.
bool flow_precedes(BlockFlow *flow, LLVMValueRef inst, LLVMValueRef later);
// Whether an instruction just before `place` could use the value.
bool flow_is_available(BlockFlow *flow, LLVMValueRef value, LLVMValueRef place);
// The header of the innermost loop that holds the block, or null.
LLVMBasicBlockRef flow_loop_of(BlockFlow *flow, LLVMBasicBlockRef block);
bool flow_loop_holds(BlockFlow *flow, LLVMBasicBlockRef header, LLVMBasicBlockRef block);
