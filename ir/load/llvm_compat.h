// Everything that differs between the LLVM-C of versions 19 and later.
#pragma once

#include <llvm-c/Core.h>
#include <stdbool.h>

// The constant of the case that leads to successor `successor` (from 1) of a switch.
LLVMValueRef llvm_switch_case(LLVMValueRef inst, unsigned successor);
bool llvm_is_branch(LLVMOpcode opcode);
bool llvm_has_samesign(LLVMValueRef compare);
bool llvm_is_ptrtoaddr(LLVMOpcode opcode);
// Whether an atomic instruction names a scope other than the system and a single thread.
bool llvm_has_target_syncscope(LLVMValueRef inst);
// A function pass that deletes unreachable blocks, and as little else as possible.
const char *llvm_unreachable_blocks_pass(void);
