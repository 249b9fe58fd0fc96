// Calls: their callees, attributes and operand bundles.
#include "ir/load/reader/reader.h"

#include <string.h>

// Or says nothing. A guard is the one call with a continuation.
static bool is_read_elsewhere(const Reader *reader, const IrInst *inst, const char *tag, size_t length) {
  if (word_list_has("funclet", tag, length)) return reader->function->personality != NULL;
  if (inst->op == IR_ASSUME) return word_list_has("ignore cold", tag, length);
  return inst->op == IR_CALL && (inst[1].flags & IR_CONTINUATION) && word_list_has("deopt", tag, length);
}

static void read_bundles(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  VEC(IrBundle) bundles = {0};
  for (unsigned i = 0; i < LLVMGetNumOperandBundles(llvm); i++) {
    LLVMOperandBundleRef bundle = LLVMGetOperandBundleAtIndex(llvm, i);
    size_t length;
    const char *tag = LLVMGetOperandBundleTag(bundle, &length);
    const IrAttributeRow *assumed = ir_attribute_find(IR_ON_ASSUME, tag, length);
    if (inst->op == IR_ASSUME && assumed) {
      uint32_t count = LLVMGetNumOperandBundleArgs(bundle);
      const IrValue **operands = NEW_ARRAY(reader->arena, const IrValue *, count);
      for (uint32_t j = 0; j < count; j++)
        operands[j] = read_operand(reader, LLVMGetOperandBundleArgAtIndex(bundle, j));
      PUSH(reader->arena, &bundles, (IrBundle){assumed->name, count, operands, assumed->id});
    } else if (!is_read_elsewhere(reader, inst, tag, length)) {
      reader_reject(reader, "operand bundle \"%.*s\"", (int)length, tag);
    }
    LLVMDisposeOperandBundle(bundle);
  }
  inst->bundles = bundles.items;
  inst->bundle_count = (uint32_t)bundles.count;
}

// -fno-builtin puts "no-builtins" or "no-builtin-NAME" on the caller.
static bool caller_disables_builtin(Reader *reader, const IrFunction *callee) {
  const char *keys[] = {"no-builtins", arena_printf(reader->scratch, "no-builtin-%s", callee->global->name)};
  for (size_t i = 0; i < COUNT_OF(keys); i++)
    if (LLVMGetStringAttributeAtIndex(reader->llvm_function, (unsigned)LLVMAttributeFunctionIndex, keys[i],
                                      (unsigned)strlen(keys[i])))
      return true;
  return false;
}

static void read_callee(Reader *reader, LLVMValueRef llvm, IrAttributes *attributes, IrInst *inst) {
  LLVMValueRef target = LLVMGetCalledValue(llvm);
  inst->callee = read_operand(reader, target);
  read_operands(reader, llvm, 0, attributes->param_count, inst);
  const IrFunction *callee = ir_direct_callee(inst);
  check_allocator(reader, attributes, callee);
  if (!callee) return;
  while (!LLVMIsAFunction(target)) target = LLVMGetOperand(target, 0); // an alias or a dso_local_equivalent
  if (LLVMGlobalGetValueType(target) != LLVMGetCalledFunctionType(llvm))
    reader_reject(reader, "a call of @%s with another function type", callee->global->name);
  if (callee->library && !LLVMGetIntrinsicID(target) && caller_disables_builtin(reader, callee))
    attributes->flags = (attributes->flags & ~(uint32_t)IR_BUILTIN) | IR_NOBUILTIN;
}

void read_call(Reader *reader, LLVMValueRef llvm, IrInst *inst) {
  LLVMValueRef target = LLVMGetCalledValue(llvm);
  LLVMTypeRef type = LLVMGetCalledFunctionType(llvm);
  const IrGlobal *global = map_get_pointer(&reader->globals, target);
  if (read_byte_operation(reader, llvm, global, inst)) return;
  IrAttributes *attributes = read_attributes(reader, llvm, LLVMGetNumArgOperands(llvm));
  inst->attributes = attributes;
  if (LLVMIsFunctionVarArg(type) && LLVMIsACallInst(llvm) &&
      LLVMGetTailCallKind(llvm) == LLVMTailCallKindMustTail)
    inst->flags |= IR_FORWARDS_VARARGS;
  if (LLVMIsFunctionVarArg(type)) inst->variadic_from = LLVMCountParamTypes(type) + 1;
  bool is_intrinsic = global && global->function && starts_with(global->name, "llvm.");
  if (LLVMIsAInlineAsm(target))
    read_inline_asm(reader, llvm, inst);
  else if (!is_intrinsic || !read_intrinsic(reader, llvm, global->function, attributes, inst))
    read_callee(reader, llvm, attributes, inst);
  if (!reader->problem) read_bundles(reader, llvm, inst);
}
