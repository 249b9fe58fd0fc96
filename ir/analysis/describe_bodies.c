// Instructions. Registers and blocks go by their position in the function.
#include "ir/analysis/describer.h"
#include "ir/load/llvm_compat.h"

static void write_call(Describer *describer, LLVMValueRef call, LLVMOpcode opcode) {
  describer->symbol->calls_pointer |= !LLVMIsAFunction(LLVMGetCalledValue(call));
  write_type(describer, LLVMGetCalledFunctionType(call));
  write_number(describer, LLVMGetInstructionCallConv(call));
  write_attributes(describer, call, LLVMGetNumArgOperands(call));
  if (opcode == LLVMCall) write_number(describer, LLVMGetTailCallKind(call));
  write_number(describer, LLVMGetNumOperandBundles(call));
  for (unsigned i = 0; i < LLVMGetNumOperandBundles(call); i++) {
    LLVMOperandBundleRef bundle = LLVMGetOperandBundleAtIndex(call, i);
    size_t length;
    const char *tag = LLVMGetOperandBundleTag(bundle, &length);
    write_string(describer, arena_strndup(&describer->symbol_arena, tag, length));
    write_number(describer, LLVMGetNumOperandBundleArgs(bundle));
    LLVMDisposeOperandBundle(bundle);
  }
}

static void write_ordering(Describer *describer, LLVMValueRef inst, LLVMAtomicOrdering ordering) {
  // LLVM-C cannot name a target's scope.
  describer->draft.is_partial |= ordering != LLVMAtomicOrderingNotAtomic && llvm_has_target_syncscope(inst);
  write_number(describer, ordering);
}

static void write_access(Describer *describer, LLVMValueRef inst, LLVMOpcode opcode) {
  write_number(describer, llvm_instruction_alignment(inst));
  if (opcode == LLVMAtomicRMW) write_number(describer, LLVMGetAtomicRMWBinOp(inst));
  if (opcode == LLVMAtomicCmpXchg) write_number(describer, LLVMGetCmpXchgFailureOrdering(inst));
  write_ordering(describer, inst,
                 opcode == LLVMAtomicCmpXchg ? LLVMGetCmpXchgSuccessOrdering(inst) : LLVMGetOrdering(inst));
}

// What an instruction has besides its operands, flags and metadata.
static void write_details(Describer *describer, LLVMValueRef inst, LLVMOpcode opcode) {
  switch (opcode) {
  case LLVMCall:
  case LLVMInvoke:
  case LLVMCallBr: write_call(describer, inst, opcode); break;
  case LLVMICmp: write_number(describer, LLVMGetICmpPredicate(inst)); break;
  case LLVMFCmp: write_number(describer, LLVMGetFCmpPredicate(inst)); break;
  case LLVMGetElementPtr: write_type(describer, LLVMGetGEPSourceElementType(inst)); break;
  case LLVMAlloca:
    write_type(describer, LLVMGetAllocatedType(inst));
    write_number(describer, llvm_instruction_alignment(inst));
    break;
  case LLVMFence: write_ordering(describer, inst, LLVMGetOrdering(inst)); break;
  case LLVMLoad:
  case LLVMStore:
  case LLVMAtomicRMW:
  case LLVMAtomicCmpXchg: write_access(describer, inst, opcode); break;
  case LLVMPHI:
    for (unsigned i = 0; i < LLVMCountIncoming(inst); i++)
      write_value(describer, LLVMBasicBlockAsValue(LLVMGetIncomingBlock(inst, i)));
    break;
  case LLVMSwitch:
    for (unsigned i = 1; i < LLVMGetNumSuccessors(inst); i++)
      write_value(describer, llvm_switch_case(inst, i));
    break;
  case LLVMExtractValue:
  case LLVMInsertValue:
    write_number(describer, LLVMGetNumIndices(inst));
    for (unsigned i = 0; i < LLVMGetNumIndices(inst); i++) write_number(describer, LLVMGetIndices(inst)[i]);
    break;
  case LLVMShuffleVector:
    for (unsigned i = 0; i < LLVMGetNumMaskElements(inst); i++)
      write_number(describer, (uint32_t)LLVMGetMaskValue(inst, i));
    break;
  case LLVMCatchSwitch: write_number(describer, LLVMGetNumHandlers(inst)); break;
  default: break;
  }
}

static void write_instruction(Describer *describer, LLVMValueRef inst, LLVMValueRef function) {
  LLVMOpcode opcode = LLVMGetInstructionOpcode(inst);
  // The callee is the last operand. Leaving it out makes the recursion of @src equal to that of @tgt.
  bool recurses = (opcode == LLVMCall || opcode == LLVMInvoke) && LLVMGetCalledValue(inst) == function;
  describer->symbol->may_recurse |= recurses;
  write_number(describer, 2 * (uint64_t)opcode + recurses);
  write_type(describer, LLVMTypeOf(inst));
  write_number(describer, llvm_instruction_flags(inst, opcode));
  write_operands(describer, inst, (unsigned)LLVMGetNumOperands(inst) - recurses);
  write_attachments(describer, inst, "");
  write_details(describer, inst, opcode);
}

static void number_local(Describer *describer, LLVMValueRef value) {
  map_put(&describer->symbol_arena, &describer->values, (uintptr_t)value, describer->values.count + 1);
}

void write_body(Describer *describer, LLVMValueRef function) {
  write_number(describer, LLVMCountParams(function));
  for (unsigned i = 0; i < LLVMCountParams(function); i++) number_local(describer, LLVMGetParam(function, i));
  FOR_EACH_BLOCK(block, function) {
    number_local(describer, LLVMBasicBlockAsValue(block));
    FOR_EACH_INSTRUCTION(inst, block) {
      number_local(describer, inst);
    }
  }
  const LLVMValueRef extras[] = {LLVMHasPersonalityFn(function) ? LLVMGetPersonalityFn(function) : NULL,
                                 LLVMHasPrefixData(function) ? LLVMGetPrefixData(function) : NULL,
                                 LLVMHasPrologueData(function) ? LLVMGetPrologueData(function) : NULL};
  for (size_t i = 0; i < COUNT_OF(extras); i++) {
    write_number(describer, extras[i] != NULL);
    if (extras[i]) write_value(describer, extras[i]);
  }
  FOR_EACH_BLOCK(block, function) {
    FOR_EACH_INSTRUCTION(inst, block) {
      write_instruction(describer, inst, function);
    }
  }
}
