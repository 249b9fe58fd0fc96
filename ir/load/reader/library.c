// Asks LLVM what it knows about library functions: its pass `inferattrs` runs on bare declarations of the
// module's functions, in a scratch module for the same target.
#include "ir/load/reader/reader.h"

#include <llvm-c/Transforms/PassBuilder.h>
#include <string.h>

static void infer_attributes(LLVMModuleRef module) {
  LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
  LLVMErrorRef failure = LLVMRunPasses(module, "inferattrs", NULL, options);
  if (failure) LLVMConsumeError(failure);
  LLVMDisposePassBuilderOptions(options);
}

// Of C++ names, LLVM knows only the operators new and delete, and _ZSt9terminatev.
static bool may_be_known(const LlvmGlobal *global) {
  if (!LLVMIsAFunction(global->value) || LLVMGetIntrinsicID(global->value)) return false;
  LLVMLinkage linkage = LLVMGetLinkage(global->value);
  return linkage != LLVMInternalLinkage && linkage != LLVMPrivateLinkage &&
         !starts_with(global->name, "_ZN") && !starts_with(global->name, "llvm.");
}

// With this flag, the pass marks every function that it knows `nonlazybind`, even if it infers nothing else.
static void request_marks(LLVMModuleRef module) {
  static const char flag[] = "RtLibUseGOT";
  LLVMValueRef one = LLVMConstInt(LLVMInt32TypeInContext(LLVMGetModuleContext(module)), 1, false);
  LLVMAddModuleFlag(module, LLVMModuleFlagBehaviorWarning, flag, strlen(flag), LLVMValueAsMetadata(one));
}

static bool is_marked(LLVMValueRef declaration) {
  static const char mark[] = "nonlazybind";
  return LLVMGetEnumAttributeAtIndex(declaration, (unsigned)LLVMAttributeFunctionIndex,
                                     LLVMGetEnumAttributeKindForName(mark, strlen(mark))) != NULL;
}

void read_library(Reader *reader, const LlvmGlobals *globals) {
  LLVMModuleRef scratch = LLVMModuleCreateWithNameInContext("", LLVMGetModuleContext(reader->llvm));
  LLVMSetTarget(scratch, LLVMGetTarget(reader->llvm));
  LLVMSetModuleDataLayout(scratch, reader->layout);
  request_marks(scratch);
  LLVMValueRef *declarations = NEW_ARRAY(reader->scratch, LLVMValueRef, globals->count);
  for (size_t i = 0; i < globals->count; i++) {
    const LlvmGlobal *global = &globals->items[i];
    if (may_be_known(global))
      declarations[i] = LLVMAddFunction(scratch, global->name, LLVMGlobalGetValueType(global->value));
  }
  if (LLVMGetFirstFunction(scratch)) infer_attributes(scratch);
  for (size_t i = 0; i < globals->count; i++) {
    if (!declarations[i] || !is_marked(declarations[i])) continue;
    const IrGlobal *global = map_get_pointer(&reader->globals, globals->items[i].value);
    IrAttributes *known = read_attributes(reader, declarations[i], LLVMCountParams(declarations[i]));
    // LLVM infers little for these, yet replaces every call.
    if (global->function->libfunc->kind == IR_LIBRARY_INTEGER) {
      known->flags |= IR_NOUNWIND | IR_WILLRETURN;
      known->forbidden = IR_READS | IR_WRITES;
    }
    ((IrFunction *)global->function)->library = known;
    reader->problem = NULL; // if the module states such an attribute too, it is rejected there
  }
  LLVMDisposeModule(scratch);
}

void check_allocator(Reader *reader, const IrAttributes *attributes, const IrFunction *function) {
  if (!attributes->allocsize && !attributes->allockind) return;
  const IrAttributes *known = function ? function->library : NULL;
  if (!known) {
    reader_reject(reader, "allocsize or allockind on an unknown allocator");
    return;
  }
  // The pass says nothing of operator new.
  const char *size = ir_is_operator_new(function->libfunc) ? "allocsize(0)" : known->allocsize;
  const char *stated[] = {attributes->allocsize, attributes->allockind},
             *expected[] = {size, known->allockind};
  for (size_t i = 0; i < COUNT_OF(stated); i++)
    if (stated[i] && !(expected[i] && string_equal(stated[i], expected[i])))
      reader_reject(reader, "attribute %s on @%s", stated[i], function->global->name);
}
