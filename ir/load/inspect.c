#include "ir/load/inspect.h"

#include "ir/load/llvm_compat.h"
#include "ir/load/load.h"

#include <string.h>

static void add_globals(Arena *arena, LLVMValueRef first, LLVMValueRef (*next)(LLVMValueRef),
                        uint32_t *unnamed, LlvmGlobals *globals) {
  for (LLVMValueRef value = first; value; value = next(value)) {
    size_t length;
    const char *name = LLVMGetValueName2(value, &length);
    name = length ? arena_strndup(arena, name, length) : arena_printf(arena, "%u", (*unnamed)++);
    PUSH(arena, globals, (LlvmGlobal){value, name});
  }
}

LlvmGlobals llvm_globals(Arena *arena, LLVMModuleRef module) {
  LlvmGlobals globals = {0};
  uint32_t unnamed = 0;
  add_globals(arena, LLVMGetFirstGlobal(module), LLVMGetNextGlobal, &unnamed, &globals);
  add_globals(arena, LLVMGetFirstGlobalAlias(module), LLVMGetNextGlobalAlias, &unnamed, &globals);
  add_globals(arena, LLVMGetFirstGlobalIFunc(module), LLVMGetNextGlobalIFunc, &unnamed, &globals);
  add_globals(arena, LLVMGetFirstFunction(module), LLVMGetNextFunction, &unnamed, &globals);
  return globals;
}

LlvmValues llvm_node_operands(Arena *arena, LLVMValueRef node) {
  size_t count = node && LLVMIsAMDNode(node) ? LLVMGetMDNodeNumOperands(node) : 0;
  LlvmValues operands = {NEW_ARRAY(arena, LLVMValueRef, count), count, count};
  if (count) LLVMGetMDNodeOperands(node, operands.items);
  return operands;
}

const char *llvm_node_string(Arena *arena, LLVMValueRef value) {
  unsigned length = 0;
  const char *string = value ? LLVMGetMDString(value, &length) : NULL;
  return string ? arena_strndup(arena, string, length) : NULL;
}

// These always have an alignment, so 0 can only be 2^32, cut to LLVM-C's 32 bits.
uint64_t llvm_instruction_alignment(LLVMValueRef inst) {
  unsigned align = LLVMGetAlignment(inst);
  return align ? align : IR_MAX_ALIGNMENT;
}

const char *llvm_unread_reason(Arena *arena, LLVMValueRef node) {
  LlvmValues operands = llvm_node_operands(arena, node);
  const char *reason = operands.count ? llvm_node_string(arena, operands.items[0]) : NULL;
  return reason ? reason : "unknown syntax";
}

static uint32_t flag_if(bool condition, uint32_t flag) {
  return condition ? flag : 0;
}

static uint32_t fast_math_flags(LLVMValueRef inst) {
  LLVMFastMathFlags flags = LLVMCanValueUseFastMathFlags(inst) ? LLVMGetFastMathFlags(inst) : 0;
  return flag_if(flags & LLVMFastMathNoNaNs, IR_NNAN) | flag_if(flags & LLVMFastMathNoInfs, IR_NINF) |
         flag_if(flags & LLVMFastMathNoSignedZeros, IR_NSZ) |
         flag_if(flags & LLVMFastMathAllowReciprocal, IR_ARCP) |
         flag_if(flags & LLVMFastMathAllowContract, IR_CONTRACT) |
         flag_if(flags & LLVMFastMathApproxFunc, IR_AFN) |
         flag_if(flags & LLVMFastMathAllowReassoc, IR_REASSOC);
}

static uint32_t access_flags(LLVMValueRef inst, bool atomic) {
  return flag_if(LLVMGetVolatile(inst), IR_VOLATILE) |
         flag_if(atomic && LLVMIsAtomicSingleThread(inst), IR_SINGLE_THREAD);
}

uint32_t llvm_instruction_flags(LLVMValueRef inst, LLVMOpcode opcode) {
  switch (opcode) {
  case LLVMAdd:
  case LLVMSub:
  case LLVMMul:
  case LLVMShl:
  case LLVMTrunc: return flag_if(LLVMGetNUW(inst), IR_NUW) | flag_if(LLVMGetNSW(inst), IR_NSW);
  case LLVMUDiv:
  case LLVMSDiv:
  case LLVMLShr:
  case LLVMAShr: return flag_if(LLVMGetExact(inst), IR_EXACT);
  case LLVMOr: return flag_if(LLVMGetIsDisjoint(inst), IR_DISJOINT);
  case LLVMZExt:
  case LLVMUIToFP: return flag_if(LLVMGetNNeg(inst), IR_NNEG) | fast_math_flags(inst);
  case LLVMICmp: return flag_if(llvm_has_samesign(inst), IR_SAMESIGN);
  case LLVMGetElementPtr: {
    LLVMGEPNoWrapFlags flags = LLVMGEPGetNoWrapFlags(inst);
    return flag_if(flags & LLVMGEPFlagInBounds, IR_INBOUNDS | IR_NSW) |
           flag_if(flags & LLVMGEPFlagNUSW, IR_NSW) | flag_if(flags & LLVMGEPFlagNUW, IR_NUW);
  }
  case LLVMLoad:
  case LLVMStore: return access_flags(inst, LLVMGetOrdering(inst) != LLVMAtomicOrderingNotAtomic);
  case LLVMAtomicRMW: return access_flags(inst, true);
  case LLVMAtomicCmpXchg: return access_flags(inst, true) | flag_if(LLVMGetWeak(inst), IR_WEAK);
  case LLVMFence: return flag_if(LLVMIsAtomicSingleThread(inst), IR_SINGLE_THREAD);
  case LLVMLandingPad: return flag_if(LLVMIsCleanup(inst), IR_CLEANUP);
  case LLVMCall: return flag_if(LLVMIsTailCall(inst), IR_TAIL) | fast_math_flags(inst);
  default: return fast_math_flags(inst);
  }
}

Speller speller_create(Arena *arena, LLVMContextRef context) {
  return (Speller){.arena = arena, .scratch = LLVMModuleCreateWithNameInContext("", context)};
}

void speller_destroy(Speller *speller) {
  LLVMDisposeModule(speller->scratch);
}

static LLVMValueRef add_declaration(const Speller *speller) {
  LLVMContextRef context = LLVMGetModuleContext(speller->scratch);
  LLVMTypeRef pointer = LLVMPointerTypeInContext(context, 0);
  return LLVMAddFunction(speller->scratch, "f", LLVMFunctionType(pointer, &pointer, 1, false));
}

// Deletes the declaration, and returns its text between the first `before` and the last `after`.
static const char *print_between(const Speller *speller, LLVMValueRef declaration, const char *before,
                                 char after) {
  char *text = LLVMPrintValueToString(declaration);
  const char *start = strstr(text, before), *end = strrchr(text, after);
  start = start ? start + strlen(before) : NULL;
  const char *part = start && end > start ? arena_strndup(speller->arena, start, (size_t)(end - start)) : "?";
  LLVMDisposeMessage(text);
  LLVMDeleteFunction(declaration);
  return part;
}

const char *spell_attribute(Speller *speller, LLVMAttributeRef attribute) {
  const char *text = map_get_pointer(&speller->attributes, attribute);
  if (text) return text;
  LLVMValueRef declaration = add_declaration(speller);
  LLVMAddAttributeAtIndex(declaration, 1, attribute);
  text = print_between(speller, declaration, "@f(ptr ", ')');
  map_put_pointer(speller->arena, &speller->attributes, attribute, text);
  return text;
}

const char *spell_metadata_kind(Speller *speller, unsigned kind) {
  const char *name = (const char *)(uintptr_t)map_get(&speller->kinds, (uint64_t)kind + 1);
  if (name) return name;
  LLVMValueRef declaration = add_declaration(speller);
  LLVMGlobalSetMetadata(declaration, kind,
                        LLVMMDNodeInContext2(LLVMGetModuleContext(speller->scratch), NULL, 0));
  name = print_between(speller, declaration, "declare !", '@');
  name = arena_strndup(speller->arena, name, strcspn(name, " "));
  map_put(speller->arena, &speller->kinds, (uint64_t)kind + 1, (uintptr_t)name);
  return name;
}

void llvm_attachments(Speller *speller, LLVMValueRef holder, Attachments *attachments) {
  attachments->count = 0;
  bool is_instruction = LLVMIsAInstruction(holder) != NULL;
  if (is_instruction && !LLVMHasMetadata(holder)) return;
  size_t count = 0;
  LLVMValueMetadataEntry *entries = is_instruction
                                        ? LLVMInstructionGetAllMetadataOtherThanDebugLoc(holder, &count)
                                        : LLVMGlobalCopyAllMetadata(holder, &count);
  for (unsigned i = 0; i < count; i++) {
    const char *kind = spell_metadata_kind(speller, LLVMValueMetadataEntriesGetKind(entries, i));
    if (string_equal(kind, "dbg") || string_equal(kind, "DIAssignID") || string_equal(kind, "heapallocsite"))
      continue;
    LLVMValueRef node = LLVMMetadataAsValue(LLVMGetModuleContext(speller->scratch),
                                            LLVMValueMetadataEntriesGetMetadata(entries, i));
    PUSH(speller->arena, attachments, (Attachment){kind, node});
  }
  LLVMDisposeValueMetadataEntries(entries);
}

void llvm_attributes(Arena *arena, LLVMValueRef holder, unsigned index, LlvmAttributes *attributes) {
  bool is_function = LLVMIsAFunction(holder) != NULL;
  attributes->count = is_function ? LLVMGetAttributeCountAtIndex(holder, index)
                                  : LLVMGetCallSiteAttributeCount(holder, index);
  if (!attributes->count) return;
  if (attributes->count > attributes->capacity) {
    attributes->capacity = 2 * attributes->count;
    attributes->items = NEW_ARRAY(arena, LLVMAttributeRef, attributes->capacity);
  }
  (is_function ? LLVMGetAttributesAtIndex : LLVMGetCallSiteAttributes)(holder, index, attributes->items);
}
