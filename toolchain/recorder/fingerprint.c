// Hashes of addresses, which tell two states of one live global apart many times faster than printing does.
#include "ir/load/walk.h"
#include "toolchain/recorder/state.h"

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15U;
  return hash ^ hash >> 32;
}

// LLVM edits a constant in place when it replaces a global inside it.
static bool has_parts(LLVMValueRef value) {
  switch (LLVMGetValueKind(value)) {
  case LLVMConstantExprValueKind:
  case LLVMConstantArrayValueKind:
  case LLVMConstantStructValueKind:
  case LLVMConstantVectorValueKind: return true;
  default: return false;
  }
}

static uint64_t mix_operands(uint64_t hash, LLVMValueRef user, bool deeply) {
  unsigned count = (unsigned)LLVMGetNumOperands(user);
  for (unsigned i = 0; i < count; i++) {
    LLVMValueRef operand = LLVMGetOperand(user, i);
    hash = mix(hash, (uintptr_t)operand);
    if (deeply && operand && has_parts(operand)) hash = mix_operands(hash, operand, true);
  }
  return hash;
}

uint64_t outline_fingerprint(LLVMValueRef global) {
  return mix_operands(mix(bridge_details(global), (bool)LLVMIsDeclaration(global)), global, false);
}

uint64_t contents_fingerprint(LLVMValueRef global) {
  uint64_t hash = mix_operands(0, global, true);
  if (!LLVMIsAFunction(global)) return hash;
  FOR_EACH_BLOCK(block, global) {
    hash = mix(hash, (uintptr_t)block);
    FOR_EACH_INSTRUCTION(inst, block) {
      hash = mix_operands(mix(mix(hash, (uintptr_t)inst), bridge_details(inst)), inst, true);
    }
  }
  return hash;
}
