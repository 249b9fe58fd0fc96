// Whatever the roots cannot reach becomes private, so that LLVM's globaldce deletes it.
#include "validator/pipeline/slice.h"

#include "ir/analysis/symbols.h"
#include "ir/load/inspect.h"
#include "ir/text/dialect.h"
#include "toolchain/linked_passes.h"

#include <llvm-c/Comdat.h>
#include <llvm-c/DebugInfo.h>

typedef enum SliceAction { SLICE_DELETE, SLICE_DECLARE, SLICE_KEEP } SliceAction;

// Turns a definition into a declaration.
static void delete_body(LLVMValueRef function) {
  FOR_EACH_BLOCK(block, function) {
    for (LLVMValueRef inst; (inst = LLVMGetLastInstruction(block));) {
      if (LLVMGetFirstUse(inst)) LLVMReplaceAllUsesWith(inst, LLVMGetUndef(LLVMTypeOf(inst)));
      LLVMInstructionEraseFromParent(inst);
    }
  }
  for (LLVMBasicBlockRef block; (block = LLVMGetFirstBasicBlock(function));) LLVMDeleteBasicBlock(block);
  if (LLVMHasPersonalityFn(function)) LLVMSetPersonalityFn(function, NULL);
  LLVMGlobalClearMetadata(function);
  LLVMSetComdat(function, NULL);
  LLVMSetLinkage(function, LLVMExternalLinkage);
}

static const SliceAction *choose_actions(Arena *arena, const ModuleSymbols *symbols, const Strings *roots,
                                         const Strings *bodies) {
  SliceAction *actions = NEW_ARRAY(arena, SliceAction, symbols->count);
  VEC(const ModuleSymbol *) pending = {0};
  for (size_t i = 0; i < roots->count; i++) {
    const ModuleSymbol *root = symbols_find(symbols, roots->items[i]);
    if (!root) continue;
    actions[root->index] = SLICE_KEEP;
    PUSH(arena, &pending, root);
  }
  while (pending.count) {
    const ModuleSymbol *user = pending.items[--pending.count];
    for (size_t i = 0; i < user->uses.count; i++) {
      const ModuleSymbol *used = user->uses.items[i];
      if (actions[used->index] == SLICE_KEEP) continue;
      bool keeps =
          !symbol_has_body(used) || !bodies || strings_have(bodies, used->name) || user->kind == SYMBOL_ALIAS;
      actions[used->index] = keeps ? SLICE_KEEP : SLICE_DECLARE;
      if (keeps) PUSH(arena, &pending, used);
    }
  }
  return actions;
}

static void keep_alive(LLVMValueRef root) {
  LLVMLinkage linkage = LLVMGetLinkage(root);
  LLVMSetLinkage(root, linkage == LLVMLinkOnceODRLinkage   ? LLVMWeakODRLinkage
                       : linkage == LLVMLinkOnceAnyLinkage ? LLVMWeakAnyLinkage
                                                           : LLVMExternalLinkage);
}

static void cut(Arena *arena, LLVMModuleRef module, const Strings *roots, const Strings *bodies) {
  ModuleSymbols symbols = ir_symbols(arena, module);
  LlvmGlobals globals = llvm_globals(arena, module);
  const SliceAction *actions = choose_actions(arena, &symbols, roots, bodies);
  for (size_t i = 0; i < symbols.count; i++) {
    const ModuleSymbol *symbol = &symbols.items[i];
    LLVMValueRef global = globals.items[i].value;
    if (!symbol->defined) continue;
    if (symbol->kind != SYMBOL_ALIAS) LLVMSetComdat(global, NULL);
    if (actions[i] == SLICE_DELETE) LLVMSetLinkage(global, LLVMPrivateLinkage);
    if (actions[i] == SLICE_DECLARE) delete_body(global);
    if (symbol->discardable && strings_have(roots, symbol->name)) keep_alive(global);
  }
}

const char *slice_module(Arena *arena, const IrInput *input, const Strings *roots, const Strings *bodies) {
  Arena scratch = {0};
  LoadedModule loaded;
  Error error;
  const char *text = NULL;
  if (ir_parse(&scratch, input, &loaded, &error)) {
    LLVMStripModuleDebugInfo(loaded.module);
    cut(&scratch, loaded.module, roots, bodies);
    LLVMSetModuleIdentifier(loaded.module, "", 0);
    LLVMSetSourceFileName(loaded.module, "", 0);
    if (passes_run_generic(loaded.module, "globaldce", &error) && !ir_verify(&scratch, loaded.module, NULL))
      text = dialect_state_version(arena, ir_print(arena, "", loaded.module).data, loaded.llvm_version);
    ir_unload(&loaded);
  }
  arena_free(&scratch);
  return text;
}
