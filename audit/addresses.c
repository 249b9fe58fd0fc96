#include "audit/addresses.h"

#include <llvm-c/Target.h>

// Unreachable code may define a pointer by itself.
enum { LONGEST_CHAIN = 1000 };

bool add_constant_offset(LLVMModuleRef module, LLVMValueRef gep, int64_t *offset) {
  LLVMTargetDataRef layout = LLVMGetModuleDataLayout(module);
  LLVMTypeRef type = LLVMGetGEPSourceElementType(gep);
  uint64_t total = (uint64_t)*offset; // wraps as addresses do
  for (int i = 1; i < LLVMGetNumOperands(gep); i++) {
    LLVMValueRef operand = LLVMGetOperand(gep, (unsigned)i);
    if (!LLVMIsAConstantInt(operand) || LLVMGetIntTypeWidth(LLVMTypeOf(operand)) > 64) return false;
    int64_t index = LLVMConstIntGetSExtValue(operand);
    if (i > 1 && LLVMGetTypeKind(type) == LLVMStructTypeKind) {
      total += LLVMOffsetOfElement(layout, type, (unsigned)index);
      type = LLVMStructGetTypeAtIndex(type, (unsigned)index);
      continue;
    }
    if (i > 1) type = LLVMGetElementType(type);
    if (LLVMGetTypeKind(type) == LLVMScalableVectorTypeKind) return false;
    total += (uint64_t)index * LLVMABISizeOfType(layout, type);
  }
  *offset = (int64_t)total;
  return true;
}

Address address_split(LLVMModuleRef module, LLVMValueRef pointer) {
  Address address = {pointer, 0};
  for (int step = 0; step < LONGEST_CHAIN; step++) {
    LLVMOpcode opcode = opcode_of(address.base);
    bool is_cast = opcode == LLVMBitCast || opcode == LLVMFreeze;
    if (!is_cast &&
        (opcode != LLVMGetElementPtr || !add_constant_offset(module, address.base, &address.offset)))
      break;
    address.base = LLVMGetOperand(address.base, 0);
  }
  return address;
}
