// Windows exception handling, in terms of landing pads. Each pad becomes a landingpad, whose token is the
// exception, and catchswitch and cleanupret offer that exception to further pads. Entering and leaving a
// catch handler call the run-time library, which makes and destroys the caught object.
#include "ir/load/reader/reader.h"

enum { CATCH_ARGUMENTS = 3 }; // the type, its qualifiers, and where the caught object goes

static const uint32_t RUNTIME_FLAGS = IR_NOUNWIND | IR_WILLRETURN | IR_NOFREE | IR_NOSYNC | IR_NOCALLBACK;

bool is_funclet_pad(LLVMValueRef inst) {
  return LLVMIsAFuncletPadInst(inst) || LLVMIsACatchSwitchInst(inst);
}

const IrType *read_exception_type(Reader *reader) {
  LLVMContextRef context = LLVMGetModuleContext(reader->llvm);
  LLVMTypeRef fields[] = {LLVMPointerTypeInContext(context, 0), LLVMInt32TypeInContext(context)};
  return read_type(reader, LLVMStructTypeInContext(context, fields, COUNT_OF(fields), false));
}

static void offer_exception(Reader *reader, LLVMValueRef llvm, const IrValue *exception, IrInst *resume) {
  resume->op = IR_RESUME;
  set_operands(reader, resume, 1, &exception);
  read_successors(reader, llvm, resume);
  if (!LLVMIsACatchSwitchInst(llvm) || !LLVMGetUnwindDest(llvm)) return;
  // LLVM lists the unwind destination before the handlers.
  const IrBlock *last = resume->blocks[0];
  for (uint32_t i = 1; i < resume->block_count; i++) resume->blocks[i - 1] = resume->blocks[i];
  resume->blocks[resume->block_count - 1] = last;
}

static void read_catchpad(Reader *reader, LLVMValueRef llvm, IrInst *pad) {
  IrInst *call = pad + 1;
  read_operands(reader, llvm, 0, LLVMGetNumArgOperands(llvm), call);
  if (call->operand_count != CATCH_ARGUMENTS || call->operands[0]->type->kind != IR_PTR ||
      (call->operands[0]->kind != IR_ZERO && call->operands[0]->kind != IR_ADDRESS))
    reader_reject(reader, "a catchpad that is not in the form of C++");
  if (reader->problem) return;
  pad->op = IR_LANDINGPAD;
  pad->clause_count = 1;
  pad->clauses = arena_copy(reader->arena, &(IrClause){false, 1, call->operands}, sizeof(IrClause));
  call_runtime(reader, "catchpad", RUNTIME_FLAGS, call);
}

bool read_funclet_operation(Reader *reader, LLVMValueRef llvm, LLVMOpcode opcode, IrInst *inst) {
  switch (opcode) {
  case LLVMCatchSwitch:
  case LLVMCleanupPad:
    inst->op = IR_LANDINGPAD;
    inst->flags |= IR_CLEANUP;
    if (opcode == LLVMCatchSwitch)
      offer_exception(reader, llvm, inst->result, inst + 1);
    else if (LLVMGetNumArgOperands(llvm))
      reader_reject(reader, "a cleanuppad with arguments");
    return true;
  case LLVMCatchPad: read_catchpad(reader, llvm, inst); return true;
  case LLVMCleanupRet:
    offer_exception(reader, llvm, read_operand(reader, LLVMGetOperand(llvm, 0)), inst);
    return true;
  case LLVMCatchRet:
    call_runtime(reader, "catchret", RUNTIME_FLAGS, inst);
    inst[1].op = IR_BR;
    read_successors(reader, llvm, inst + 1);
    return true;
  default: return false;
  }
}

// A funclet goes by its pad, and the function's own body by null.
static LLVMValueRef outer_funclet(LLVMValueRef pad) {
  if (LLVMIsACatchPadInst(pad)) pad = LLVMGetParentCatchSwitch(pad);
  unsigned operand = LLVMIsACatchSwitchInst(pad) ? 0 : (unsigned)LLVMGetNumOperands(pad) - 1;
  return LLVMIsAInstruction(LLVMGetOperand(pad, operand));
}

static LLVMValueRef first_after_phis(LLVMBasicBlockRef block) {
  LLVMValueRef inst = LLVMGetFirstInstruction(block);
  while (LLVMIsAPHINode(inst)) inst = LLVMGetNextInstruction(inst);
  return inst;
}

static LLVMValueRef bundled_funclet(LLVMValueRef call) {
  LLVMValueRef pad = NULL;
  for (unsigned i = 0; i < LLVMGetNumOperandBundles(call); i++) {
    LLVMOperandBundleRef bundle = LLVMGetOperandBundleAtIndex(call, i);
    size_t length;
    const char *tag = LLVMGetOperandBundleTag(bundle, &length);
    if (word_list_has("funclet", tag, length)) pad = LLVMGetOperandBundleArgAtIndex(bundle, 0);
    LLVMDisposeOperandBundle(bundle);
  }
  return pad;
}

// Whether an exception that leaves the funclet, or one around it, stays within the function.
static bool unwinds_to_a_pad(LLVMValueRef funclet) {
  for (; funclet; funclet = outer_funclet(funclet)) {
    if (LLVMIsACatchPadInst(funclet) && LLVMGetUnwindDest(LLVMGetParentCatchSwitch(funclet))) return true;
    for (LLVMUseRef use = LLVMGetFirstUse(funclet); use; use = LLVMGetNextUse(use)) {
      LLVMValueRef user = LLVMGetUser(use);
      bool has_edge =
          LLVMIsACleanupReturnInst(user) || LLVMIsAInvokeInst(user) || LLVMIsACatchSwitchInst(user);
      LLVMBasicBlockRef pad = has_edge ? LLVMGetUnwindDest(user) : NULL;
      if (pad && outer_funclet(first_after_phis(pad)) != funclet) return true;
    }
  }
  return false;
}

static bool never_unwinds(const IrInst *call) {
  const IrFunction *callee = ir_direct_callee(call);
  return (call->attributes->flags | (callee ? callee->attributes->flags : 0)) & IR_NOUNWIND;
}

static bool catches_all(const IrInst *resume) {
  for (uint32_t i = 0; i < resume->block_count; i++) {
    const IrInst *pad = resume->blocks[i]->insts;
    while (pad->op == IR_PHI) pad++;
    if (pad->clause_count && pad->clauses[0].type_infos[0]->kind == IR_ZERO) return true;
  }
  return false;
}

static void check_call(Reader *reader, LLVMValueRef llvm, const IrInst *call, LLVMValueRef funclet) {
  LLVMValueRef callee = LLVMGetCalledValue(llvm), bundled = bundled_funclet(llvm);
  bool may_unwind = call->callee && !never_unwinds(call);
  bool needs_bundle =
      may_unwind || !(LLVMIsAInlineAsm(callee) || !call->callee || LLVMIsAIntrinsicInst(llvm));
  if (bundled != funclet && (bundled || needs_bundle))
    reader_reject(reader, "a call whose \"funclet\" bundle does not name the funclet that it is in");
  if (may_unwind && call->op == IR_CALL && unwinds_to_a_pad(funclet))
    reader_reject(reader, "a call that unwinds to another place than its funclet does");
}

static void check_block(Reader *reader, LLVMBasicBlockRef block, LLVMValueRef funclet) {
  const IrInst *inst = ((const IrBlock *)map_get_pointer(&reader->locals, block))->insts;
  FOR_EACH_INSTRUCTION(llvm, block) {
    while (inst->flags & IR_CONTINUATION) inst++;
    if (LLVMIsACallInst(llvm) || LLVMIsAInvokeInst(llvm)) check_call(reader, llvm, inst, funclet);
    bool leaves_funclet = LLVMIsACatchReturnInst(llvm) || LLVMIsACleanupReturnInst(llvm);
    if (leaves_funclet ? LLVMGetOperand(llvm, 0) != funclet : funclet && LLVMIsAReturnInst(llvm))
      reader_reject(reader, "a return from another funclet than the current one");
    if (LLVMIsACatchSwitchInst(llvm) && !LLVMGetUnwindDest(llvm) && !catches_all(inst + 1) &&
        unwinds_to_a_pad(outer_funclet(llvm)))
      reader_reject(reader, "a catchswitch that unwinds to another place than its funclet does");
    inst++;
  }
}

typedef struct FuncletBlock {
  LLVMBasicBlockRef block;
  LLVMValueRef funclet;
} FuncletBlock;

// Several funclets may share a block, which is then checked for each.
void check_funclets(Reader *reader) {
  VEC(FuncletBlock) pending = {0};
  Map *seen = NEW_ARRAY(reader->scratch, Map, reader->function->block_count);
  PUSH(reader->scratch, &pending, (FuncletBlock){LLVMGetEntryBasicBlock(reader->llvm_function), NULL});
  while (pending.count && !reader->problem) {
    FuncletBlock at = pending.items[--pending.count];
    if (is_funclet_pad(first_after_phis(at.block))) at.funclet = first_after_phis(at.block);
    Map *funclets = &seen[((const IrBlock *)map_get_pointer(&reader->locals, at.block))->index];
    if (map_get(funclets, (uintptr_t)at.funclet + 1)) continue;
    map_put(reader->scratch, funclets, (uintptr_t)at.funclet + 1, true);
    check_block(reader, at.block, at.funclet);
    LLVMValueRef exit = LLVMGetBasicBlockTerminator(at.block);
    if (LLVMIsACatchReturnInst(exit)) at.funclet = outer_funclet(LLVMGetOperand(exit, 0));
    for (unsigned i = 0; i < LLVMGetNumSuccessors(exit); i++)
      PUSH(reader->scratch, &pending, (FuncletBlock){LLVMGetSuccessor(exit, i), at.funclet});
  }
}
