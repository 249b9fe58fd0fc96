// Whatever the roots cannot reach becomes private, so that LLVM's globaldce deletes it.
#include "validator/pipeline/slice.h"

#include "ir/analysis/symbols.h"
#include "ir/load/inspect.h"
#include "toolchain/linked_passes.h"

#include <llvm-c/Comdat.h>
#include <llvm-c/DebugInfo.h>

typedef enum Fate { FATE_DELETED, FATE_DECLARED, FATE_KEPT } Fate;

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

static const Fate *decide_fates(Arena *arena, const Symbols *symbols, const Strings *roots,
                                const Strings *bodies) {
  Fate *fates = NEW_ARRAY(arena, Fate, symbols->count);
  VEC(const Symbol *) pending = {0};
  for (size_t i = 0; i < roots->count; i++) {
    const Symbol *root = symbols_find(symbols, roots->items[i]);
    if (!root) continue;
    fates[root->index] = FATE_KEPT;
    PUSH(arena, &pending, root);
  }
  while (pending.count) {
    const Symbol *user = pending.items[--pending.count];
    for (size_t i = 0; i < user->uses.count; i++) {
      const Symbol *used = user->uses.items[i];
      if (fates[used->index] == FATE_KEPT) continue;
      bool keeps =
          !symbol_has_body(used) || !bodies || strings_have(bodies, used->name) || user->kind == SYMBOL_ALIAS;
      fates[used->index] = keeps ? FATE_KEPT : FATE_DECLARED;
      if (keeps) PUSH(arena, &pending, used);
    }
  }
  return fates;
}

static void keep_alive(LLVMValueRef root) {
  LLVMLinkage linkage = LLVMGetLinkage(root);
  LLVMSetLinkage(root, linkage == LLVMLinkOnceODRLinkage   ? LLVMWeakODRLinkage
                       : linkage == LLVMLinkOnceAnyLinkage ? LLVMWeakAnyLinkage
                                                           : LLVMExternalLinkage);
}

static void cut(Arena *arena, LLVMModuleRef module, const Strings *roots, const Strings *bodies) {
  Symbols symbols = ir_symbols(arena, module);
  LlvmGlobals globals = llvm_globals(arena, module);
  const Fate *fates = decide_fates(arena, &symbols, roots, bodies);
  for (size_t i = 0; i < symbols.count; i++) {
    const Symbol *symbol = &symbols.items[i];
    LLVMValueRef global = globals.items[i].value;
    if (!symbol->defined) continue;
    if (symbol->kind != SYMBOL_ALIAS) LLVMSetComdat(global, NULL);
    if (fates[i] == FATE_DELETED) LLVMSetLinkage(global, LLVMPrivateLinkage);
    if (fates[i] == FATE_DECLARED) delete_body(global);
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
      text = ir_print(arena, "", loaded.module).data;
    ir_unload(&loaded);
  }
  arena_free(&scratch);
  return text;
}
