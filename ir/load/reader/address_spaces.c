// Other address spaces may have pointers of another width, and an object at null. Neither shows as long as a
// pointer only leads to accesses, so such a one is read like any other, and every further use is rejected.
#include "ir/load/reader/reader.h"

unsigned address_space_of(LLVMTypeRef type) {
  return LLVMGetTypeKind(type) == LLVMPointerTypeKind ? LLVMGetPointerAddressSpace(type) : 0;
}

void reject_address_space(Reader *reader, LLVMTypeRef type) {
  if (address_space_of(type))
    reader_reject(reader, "this use of a pointer into address space %u", address_space_of(type));
}

static bool passes_pointer_on(const Reader *reader, LLVMValueRef llvm, const IrInst *inst) {
  if (inst->op != IR_GEP) return inst->op == IR_PHI || inst->op == IR_SELECT || inst->op == IR_BITCAST;
  unsigned bytes = LLVMPointerSizeForAS(reader->layout, address_space_of(LLVMTypeOf(llvm)));
  return 8 * bytes <= reader->module->pointer_bits && LLVMIsInBounds(llvm); // so the offset does not wrap
}

static bool only_accesses(const IrInst *inst, unsigned operand) {
  switch (inst->op) {
  case IR_LOAD:
  case IR_MEMCPY:
  case IR_MEMMOVE:
  case IR_MEMSET:
  case IR_LIFETIME_START:
  case IR_LIFETIME_END: return true;
  default: return inst->op == IR_STORE && operand == 1;
  }
}

void check_address_spaces(Reader *reader, LLVMValueRef llvm, const IrInst *inst) {
  bool passes_on = passes_pointer_on(reader, llvm, inst);
  if (!passes_on && inst->op != IR_ALLOCA) reject_address_space(reader, LLVMTypeOf(llvm));
  for (unsigned i = 0; i < (unsigned)LLVMGetNumOperands(llvm); i++) {
    LLVMValueRef operand = LLVMGetOperand(llvm, i);
    if (!address_space_of(LLVMTypeOf(operand))) continue;
    if (LLVMIsAConstantPointerNull(operand) || (!passes_on && !only_accesses(inst, i)) ||
        (inst->attributes && i < inst->attributes->param_count &&
         (inst->attributes->params[i].flags & IR_NONNULL)))
      reject_address_space(reader, LLVMTypeOf(operand));
  }
}
