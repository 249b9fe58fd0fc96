#include "bench/mutants/damage.h"

#include "ir/load/inspect.h"
#include "ir/load/load.h"

#include <string.h>

const char *damage_name(Damage damage) {
  static const char *const names[DAMAGE_COUNT] = {"changed result", "dropped store",   "dropped call",
                                                  "added call",     "removed launder", "added tag"};
  return names[damage];
}

static LLVMContextRef context_of(LLVMValueRef value) {
  return LLVMGetTypeContext(LLVMTypeOf(value));
}

static unsigned tag_kind(LLVMValueRef inst) {
  static const char name[] = "invariant.group";
  return LLVMGetMDKindIDInContext(context_of(inst), name, strlen(name));
}

static bool calls(LLVMValueRef inst, const char *prefix) {
  size_t length;
  return LLVMIsACallInst(inst) && starts_with(LLVMGetValueName2(LLVMGetCalledValue(inst), &length), prefix);
}

static bool returns_a_scalar(LLVMValueRef inst) {
  if (!LLVMIsAReturnInst(inst) || !LLVMGetNumOperands(inst)) return false;
  LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(LLVMGetOperand(inst, 0)));
  return kind == LLVMIntegerTypeKind || kind == LLVMPointerTypeKind;
}

static bool is_site(LLVMValueRef inst, Damage damage) {
  switch (damage) {
  case DAMAGE_CHANGED_RESULT: return returns_a_scalar(inst);
  case DAMAGE_DROPPED_STORE: return LLVMIsAStoreInst(inst);
  case DAMAGE_DROPPED_CALL: return LLVMIsACallInst(inst) && !LLVMGetFirstUse(inst) && !calls(inst, "llvm.");
  case DAMAGE_ADDED_CALL: return LLVMIsATerminatorInst(inst) && !LLVMIsAUnreachableInst(inst);
  case DAMAGE_REMOVED_LAUNDER: return calls(inst, "llvm.launder.invariant.group") && LLVMGetFirstUse(inst);
  default: return (LLVMIsALoadInst(inst) || LLVMIsAStoreInst(inst)) && !LLVMGetMetadata(inst, tag_kind(inst));
  }
}

LLVMValueRef damage_pick_site(LLVMValueRef function, Damage damage, Random *random) {
  LLVMValueRef picked = NULL;
  uint32_t seen = 0;
  FOR_EACH_BLOCK(block, function) {
    FOR_EACH_INSTRUCTION(inst, block) {
      if (is_site(inst, damage) && random_below(random, ++seen) == 0) picked = inst;
    }
  }
  return picked;
}

static LLVMValueRef change_result(LLVMBuilderRef builder, LLVMValueRef ret) {
  LLVMValueRef value = LLVMGetOperand(ret, 0);
  LLVMTypeRef type = LLVMTypeOf(value), byte = LLVMInt8TypeInContext(context_of(ret));
  LLVMValueRef eight = LLVMConstInt(LLVMInt64TypeInContext(context_of(ret)), 8, false);
  LLVMValueRef changed = LLVMGetTypeKind(type) == LLVMPointerTypeKind
                             ? LLVMBuildGEP2(builder, byte, value, &eight, 1, "mutant")
                             : LLVMBuildXor(builder, value, LLVMConstInt(type, 1, false), "mutant");
  LLVMSetOperand(ret, 0, changed);
  return changed;
}

static LLVMValueRef add_call(LLVMBuilderRef builder, LLVMValueRef site) {
  static const char name[] = "called_by_mutant";
  LLVMModuleRef module = LLVMGetGlobalParent(LLVMGetBasicBlockParent(LLVMGetInstructionParent(site)));
  LLVMTypeRef type = LLVMFunctionType(LLVMVoidTypeInContext(context_of(site)), NULL, 0, false);
  LLVMValueRef callee = LLVMGetNamedFunction(module, name);
  return LLVMBuildCall2(builder, type, callee ? callee : LLVMAddFunction(module, name, type), NULL, 0, "");
}

static const char *text_of(Arena *arena, LLVMValueRef value) {
  return ir_take_message(arena, LLVMPrintValueToString(value));
}

const char *damage_apply(Arena *arena, LLVMValueRef site, Damage damage) {
  const char *before = text_of(arena, site);
  if (damage == DAMAGE_ADDED_TAG) {
    LLVMContextRef context = context_of(site);
    LLVMSetMetadata(site, tag_kind(site),
                    LLVMMetadataAsValue(context, LLVMMDNodeInContext2(context, NULL, 0)));
    return arena_printf(arena, "-%s\n+%s\n", before, text_of(arena, site));
  }
  if (damage == DAMAGE_CHANGED_RESULT || damage == DAMAGE_ADDED_CALL) {
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(context_of(site));
    LLVMPositionBuilderBefore(builder, site);
    LLVMValueRef added = (damage == DAMAGE_ADDED_CALL ? add_call : change_result)(builder, site);
    LLVMDisposeBuilder(builder);
    return arena_printf(arena, "-%s\n+%s\n+%s\n", before, text_of(arena, added), text_of(arena, site));
  }
  if (damage == DAMAGE_REMOVED_LAUNDER) LLVMReplaceAllUsesWith(site, LLVMGetOperand(site, 0));
  LLVMInstructionEraseFromParent(site);
  return arena_printf(arena, "-%s\n", before);
}
