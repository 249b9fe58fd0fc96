#include "ir/load/coroutines.h"

#include <llvm-c/Core.h>
#include <stdbool.h>
#include <string.h>

static const char END[] = "llvm.coro.end", IS_IN_RAMP[] = "llvm.coro.is_in_ramp";

static LLVMValueRef call_intrinsic(LLVMBuilderRef builder, LLVMModuleRef module, const char *name,
                                   LLVMValueRef *arguments) {
  LLVMValueRef callee =
      LLVMGetIntrinsicDeclaration(module, LLVMLookupIntrinsicID(name, strlen(name)), NULL, 0);
  return LLVMBuildCall2(builder, LLVMGlobalGetValueType(callee), callee, arguments, LLVMCountParams(callee),
                        "");
}

static bool has_old_form(LLVMValueRef end) {
  LLVMTypeRef type = LLVMGlobalGetValueType(end);
  LLVMTypeRef flag = LLVMInt1TypeInContext(LLVMGetTypeContext(type));
  if (LLVMGetReturnType(type) != flag || LLVMCountParams(end) != 3) return false;
  for (LLVMUseRef use = LLVMGetFirstUse(end); use; use = LLVMGetNextUse(use)) {
    LLVMValueRef call = LLVMIsACallInst(LLVMGetUser(use));
    if (!call || LLVMGetCalledValue(call) != end || LLVMGetCalledFunctionType(call) != type) return false;
  }
  return true;
}

// The old result said whether the coroutine has been resumed, which is "not in the ramp".
void upgrade_coroutines(LLVMModuleRef module) {
  LLVMValueRef old = LLVMGetNamedFunction(module, END);
  if (!old || !LLVMLookupIntrinsicID(IS_IN_RAMP, strlen(IS_IN_RAMP)) || !has_old_form(old)) return;
  LLVMSetValueName2(old, "", 0);
  LLVMBuilderRef builder = LLVMCreateBuilderInContext(LLVMGetModuleContext(module));
  while (LLVMGetFirstUse(old)) {
    LLVMValueRef call = LLVMGetUser(LLVMGetFirstUse(old));
    LLVMValueRef arguments[] = {LLVMGetOperand(call, 0), LLVMGetOperand(call, 1), LLVMGetOperand(call, 2)};
    LLVMPositionBuilderBefore(builder, call);
    call_intrinsic(builder, module, END, arguments);
    if (LLVMGetFirstUse(call))
      LLVMReplaceAllUsesWith(
          call, LLVMBuildNot(builder, call_intrinsic(builder, module, IS_IN_RAMP, arguments), ""));
    LLVMInstructionEraseFromParent(call);
  }
  LLVMDisposeBuilder(builder);
  LLVMDeleteFunction(old);
}
