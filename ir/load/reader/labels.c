// Computed gotos. A label's address becomes a number of our choosing, and indirectbr a switch. So the address
// must not be seen by anything else: it may only pass through selects and phis.
#include "ir/load/reader/reader.h"

static bool only_passes_on(LLVMValueRef value) {
  return LLVMIsAPHINode(value) || LLVMIsASelectInst(value);
}

static bool only_feeds_jumps(Reader *reader, LLVMValueRef address, Map *seen) {
  if (map_get_pointer(seen, address)) return true;
  map_put_pointer(reader->scratch, seen, address, address);
  if (!reader_descend(reader)) return false;
  bool holds = true;
  for (LLVMUseRef use = LLVMGetFirstUse(address); use && holds; use = LLVMGetNextUse(use)) {
    LLVMValueRef user = LLVMGetUser(use);
    holds = LLVMIsAIndirectBrInst(user) || (only_passes_on(user) && only_feeds_jumps(reader, user, seen));
  }
  reader->depth--;
  return holds;
}

static const IrValue *label_address(Reader *reader, const IrType *pointer, const IrBlock *block) {
  uint64_t number = (uint64_t)block->index + 1;
  IrValue value = {IR_NUMBER, pointer, .words = arena_copy(reader->arena, &number, sizeof number),
                   .hash = hash_mix(pointer->hash, number)};
  return arena_copy(reader->arena, &value, sizeof value);
}

const IrValue *read_label_address(Reader *reader, LLVMValueRef constant) {
  const IrBlock *block = map_get_pointer(&reader->locals, LLVMGetBlockAddressBasicBlock(constant));
  if (!block || !only_feeds_jumps(reader, constant, &(Map){0})) return read_constant(reader, constant);
  return label_address(reader, read_type(reader, LLVMTypeOf(constant)), block);
}

static bool is_destination(Reader *reader, LLVMValueRef address, LLVMValueRef jump, Map *seen) {
  if (LLVMIsUndef(address) || map_get_pointer(seen, address)) return true;
  map_put_pointer(reader->scratch, seen, address, address);
  for (unsigned i = 0; LLVMIsABlockAddress(address) && i < LLVMGetNumSuccessors(jump); i++)
    if (LLVMGetSuccessor(jump, i) == LLVMGetBlockAddressBasicBlock(address)) return true;
  if (!only_passes_on(address) || !reader_descend(reader)) return false;
  bool holds = true;
  for (unsigned i = LLVMIsASelectInst(address) ? 1 : 0; i < (unsigned)LLVMGetNumOperands(address) && holds;
       i++)
    holds = is_destination(reader, LLVMGetOperand(address, i), jump, seen);
  reader->depth--;
  return holds;
}

void read_indirect_branch(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  LLVMValueRef address = LLVMGetOperand(llvm, 0);
  if (!LLVMGetNumSuccessors(llvm) || !is_destination(reader, address, llvm, &(Map){0})) {
    reader_reject(reader, "an indirectbr whose address is not plainly one of its destinations");
    return;
  }
  inst->op = IR_SWITCH;
  read_successors(reader, llvm, inst);
  inst->operand_count = inst->block_count;
  inst->operands = NEW_ARRAY(reader->arena, const IrValue *, inst->operand_count);
  inst->operands[0] = read_operand(reader, address);
  for (uint32_t i = 1; i < inst->block_count; i++)
    inst->operands[i] = label_address(reader, inst->operands[0]->type, inst->blocks[i]);
}
