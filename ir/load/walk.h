// Loops over the body of an LLVM function.
#pragma once

#include <llvm-c/Core.h>

#define FOR_EACH_BLOCK(block, function)                                                                      \
  for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;                                    \
       block = LLVMGetNextBasicBlock(block))
#define FOR_EACH_INSTRUCTION(inst, block)                                                                    \
  for (LLVMValueRef inst = LLVMGetFirstInstruction(block); inst; inst = LLVMGetNextInstruction(inst))
