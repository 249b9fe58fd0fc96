#include "bench/damage/site.h"

#include "ir/load/load.h"

void site_note(const DamageSite *site, char sign, LLVMValueRef inst) {
  if (!site->change) return;
  text_printf(site->change, "%c%s ; in %%%s\n", sign,
              ir_take_message(site->arena, LLVMPrintValueToString(inst)),
              LLVMGetBasicBlockName(LLVMGetInstructionParent(inst)));
}

bool calls_function(LLVMValueRef inst, const char *prefix) {
  size_t length;
  return LLVMIsACallInst(inst) && starts_with(LLVMGetValueName2(LLVMGetCalledValue(inst), &length), prefix);
}

bool is_generic_pointer(LLVMValueRef value) {
  LLVMTypeRef type = LLVMTypeOf(value);
  return LLVMGetTypeKind(type) == LLVMPointerTypeKind && !LLVMGetPointerAddressSpace(type);
}

bool is_integer(LLVMValueRef value) {
  return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMIntegerTypeKind;
}

bool can_precede(LLVMValueRef inst) {
  return !LLVMIsAPHINode(inst) && !LLVMIsALandingPadInst(inst) && !LLVMIsAAllocaInst(inst);
}

LLVMValueRef place_of_use(LLVMValueRef user, unsigned operand) {
  return LLVMIsAPHINode(user) ? LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(user, operand)) : user;
}
