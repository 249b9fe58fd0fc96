#include "validator/module/notes.h"

#include "ir/load/walk.h"
#include "support/text.h"

#include <string.h>

static bool is_group_intrinsic(LLVMValueRef function) {
  size_t length;
  const char *name = LLVMGetValueName2(function, &length);
  return starts_with(name, "llvm.") && strstr(name, ".invariant.group");
}

static bool uses_groups(LLVMModuleRef module) {
  static const char TAG[] = "invariant.group";
  unsigned tag = LLVMGetMDKindIDInContext(LLVMGetModuleContext(module), TAG, sizeof TAG - 1);
  for (LLVMValueRef function = LLVMGetFirstFunction(module); function;
       function = LLVMGetNextFunction(function)) {
    if (is_group_intrinsic(function) && LLVMGetFirstUse(function)) return true;
    FOR_EACH_BLOCK(block, function)
    FOR_EACH_INSTRUCTION(inst, block)
    if (LLVMGetMetadata(inst, tag)) return true;
  }
  return false;
}

// GlobalOpt infers local_unnamed_addr early in every pipeline, and clang's front end never writes it.
static bool was_optimized(LLVMModuleRef module) {
  for (LLVMValueRef function = LLVMGetFirstFunction(module); function;
       function = LLVMGetNextFunction(function))
    if (LLVMGetUnnamedAddress(function) == LLVMLocalUnnamedAddr) return true;
  return false;
}

Strings module_notes(Arena *arena, LLVMModuleRef source, LLVMModuleRef target) {
  Strings notes = {0};
  if (!uses_groups(source) && !(target && uses_groups(target)))
    PUSH(arena, &notes,
         "the module has no !invariant.group tag, launder or strip, so its verdicts say nothing of virtual "
         "pointers; clang emits those with -fstrict-vtable-pointers at -O1 and above");
  if (was_optimized(source))
    PUSH(arena, &notes,
         "the module is already optimized, as its local_unnamed_addr shows, so what earlier passes did is "
         "not checked; clang leaves them out with -Xclang -disable-llvm-passes");
  return notes;
}
