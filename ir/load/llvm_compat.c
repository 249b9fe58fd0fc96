#include "ir/load/llvm_compat.h"

#include <string.h>

bool llvm_is_branch(LLVMOpcode opcode) {
#if VPTRCHECK_LLVM >= 23
  return opcode == LLVMUncondBr || opcode == LLVMCondBr;
#else
  return opcode == LLVMBr;
#endif
}

#if VPTRCHECK_LLVM >= 22

LLVMValueRef llvm_switch_case(LLVMValueRef inst, unsigned successor) {
  return LLVMGetSwitchCaseValue(inst, successor);
}

bool llvm_has_samesign(LLVMValueRef compare) {
  return LLVMGetICmpSameSign(compare);
}

bool llvm_is_ptrtoaddr(LLVMOpcode opcode) {
  return opcode == LLVMPtrToAddr;
}

bool llvm_has_target_syncscope(LLVMValueRef inst) {
  return !LLVMIsAtomicSingleThread(inst) &&
         LLVMGetAtomicSyncScopeID(inst) != LLVMGetSyncScopeID(LLVMGetValueContext(inst), "", 0);
}

const char *llvm_unreachable_blocks_pass(void) {
  return "unreachableblockelim";
}

#else

LLVMValueRef llvm_switch_case(LLVMValueRef inst, unsigned successor) {
  return LLVMGetOperand(inst, 2 * successor);
}

bool llvm_has_samesign(LLVMValueRef compare) {
  (void)compare;
  return false;
}

bool llvm_is_ptrtoaddr(LLVMOpcode opcode) {
  (void)opcode;
  return false;
}

// There is no getter. A clone belongs to no module, so it prints faster than the instruction.
bool llvm_has_target_syncscope(LLVMValueRef inst) {
  if (LLVMIsAtomicSingleThread(inst)) return false;
  LLVMValueRef clone = LLVMInstructionClone(inst);
  char *text = LLVMPrintValueToString(clone);
  bool scoped = strstr(text, " syncscope(\"") != NULL;
  LLVMDisposeMessage(text);
  LLVMDeleteInstruction(clone);
  return scoped;
}

const char *llvm_unreachable_blocks_pass(void) {
  return "simplifycfg<no-speculate-blocks;no-simplify-cond-branch>";
}

#endif
