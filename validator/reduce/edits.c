// The instructions that both sides have are a longest common subsequence, by opcode, type and constants.
#include "validator/reduce/edits.h"

#include "ir/load/inspect.h"
#include "ir/load/llvm_compat.h"
#include "ir/load/load.h"
#include "toolchain/linked_passes.h"

#include <string.h>

enum { LARGEST_ALIGNMENT_TABLE = 1 << 26 };

typedef struct Match {
  LLVMValueRef insts[2];
} Match;

typedef VEC(Match) Matches;

static uint64_t hash_message(Arena *arena, char *message) {
  return hash_string(ir_take_message(arena, message));
}

static uint64_t shape_of(Arena *arena, LLVMValueRef inst) {
  uint64_t hash =
      hash_mix(LLVMGetInstructionOpcode(inst), hash_message(arena, LLVMPrintTypeToString(LLVMTypeOf(inst))));
  for (unsigned i = 0; i < (unsigned)LLVMGetNumOperands(inst); i++) {
    LLVMValueRef operand = LLVMGetOperand(inst, i);
    size_t length = 0;
    const char *name = LLVMIsAGlobalValue(operand) ? LLVMGetValueName2(operand, &length) : "";
    hash = hash_mix(hash, LLVMIsAConstantInt(operand) ? hash_message(arena, LLVMPrintValueToString(operand))
                                                      : hash_bytes(name, length));
  }
  return hash;
}

static bool is_place(LLVMValueRef inst, PairEditKind kind) {
  if (kind == EDIT_DELETE)
    return !LLVMIsATerminatorInst(inst) && !LLVMIsALandingPadInst(inst) && !LLVMIsAAllocaInst(inst);
  return LLVMIsASwitchInst(inst) ||
         (llvm_is_branch(LLVMGetInstructionOpcode(inst)) && LLVMGetNumSuccessors(inst) > 1);
}

static Matches align(Arena *arena, LLVMValueRef functions[2], PairEditKind kind) {
  LlvmValues insts[2] = {0};
  VEC(uint64_t) shapes[2] = {0};
  for (size_t side = 0; side < 2; side++) {
    FOR_EACH_BLOCK(block, functions[side]) {
      FOR_EACH_INSTRUCTION(inst, block) {
        PUSH(arena, &insts[side], inst);
        PUSH(arena, &shapes[side], shape_of(arena, inst));
      }
    }
  }
  Matches matches = {0};
  size_t rows = insts[0].count, columns = insts[1].count, width = columns + 1;
  if (rows * columns > LARGEST_ALIGNMENT_TABLE) return matches;
  uint16_t *common = NEW_ARRAY(arena, uint16_t, (rows + 1) * width); // between the suffixes from i and j
  for (size_t i = rows; i--;)
    for (size_t j = columns; j--;) {
      uint16_t *cell = &common[i * width + j];
      *cell = shapes[0].items[i] == shapes[1].items[j] ? cell[width + 1] + 1
              : cell[1] > cell[width]                  ? cell[1]
                                                       : cell[width];
    }
  for (size_t i = 0, j = 0; i < rows && j < columns;) {
    if (shapes[0].items[i] == shapes[1].items[j]) {
      if (is_place(insts[0].items[i], kind))
        PUSH(arena, &matches, (Match){{insts[0].items[i], insts[1].items[j]}});
      i++, j++;
    } else if (common[(i + 1) * width + j] >= common[i * width + j + 1]) {
      i++;
    } else {
      j++;
    }
  }
  return matches;
}

// Something that the instruction's users can have instead: an operand, an argument, or zero.
static LLVMValueRef stand_in(LLVMValueRef inst) {
  LLVMTypeRef type = LLVMTypeOf(inst);
  if (!LLVMIsAPHINode(inst) && LLVMGetNumOperands(inst) > (LLVMIsACallInst(inst) ? 1 : 0) &&
      LLVMTypeOf(LLVMGetOperand(inst, 0)) == type)
    return LLVMGetOperand(inst, 0);
  LLVMValueRef function = LLVMGetBasicBlockParent(LLVMGetInstructionParent(inst));
  for (LLVMValueRef param = LLVMGetFirstParam(function); param; param = LLVMGetNextParam(param))
    if (LLVMTypeOf(param) == type) return param;
  return LLVMConstNull(type);
}

static void edit_instruction(LLVMValueRef inst, PairEditKind kind) {
  if (kind == EDIT_DELETE) {
    if (LLVMGetFirstUse(inst) && stand_in(inst) == inst) return; // only in unreachable code
    if (LLVMGetFirstUse(inst)) LLVMReplaceAllUsesWith(inst, stand_in(inst));
    LLVMInstructionEraseFromParent(inst);
  } else { // the condition is the first operand of both br and switch
    LLVMSetOperand(inst, 0,
                   LLVMConstInt(LLVMTypeOf(LLVMGetOperand(inst, 0)), kind == EDIT_TAKE_BRANCH, false));
  }
}

static void drop_attributes(Arena *arena, LLVMValueRef holder, unsigned param_count, bool only_strings) {
  bool is_function = LLVMIsAFunction(holder) != NULL;
  LlvmAttributes attributes = {0};
  for (unsigned index = (unsigned)LLVMAttributeFunctionIndex; index != param_count + 1; index++) {
    llvm_attributes(arena, holder, index, &attributes);
    for (size_t i = 0; i < attributes.count; i++) {
      LLVMAttributeRef attribute = attributes.items[i];
      unsigned length;
      if (LLVMIsStringAttribute(attribute)) {
        const char *key = LLVMGetStringAttributeKind(attribute, &length);
        (is_function ? LLVMRemoveStringAttributeAtIndex : LLVMRemoveCallSiteStringAttribute)(holder, index,
                                                                                             key, length);
      } else if (!only_strings) {
        (is_function ? LLVMRemoveEnumAttributeAtIndex
                     : LLVMRemoveCallSiteEnumAttribute)(holder, index, LLVMGetEnumAttributeKind(attribute));
      }
    }
  }
}

static void drop_metadata(Speller *speller, LLVMValueRef inst) {
  Attachments attachments = {0};
  llvm_attachments(speller, inst, &attachments);
  for (size_t i = 0; i < attachments.count; i++) {
    const char *kind = attachments.items[i].kind;
    if (!starts_with(kind, "invariant."))
      LLVMSetMetadata(
          inst, LLVMGetMDKindIDInContext(LLVMGetTypeContext(LLVMTypeOf(inst)), kind, (unsigned)strlen(kind)),
          NULL);
  }
}

static void edit_module(Arena *arena, LLVMModuleRef module, PairEditKind kind) {
  Speller speller = speller_create(arena, LLVMGetModuleContext(module));
  for (LLVMValueRef function = LLVMGetFirstFunction(module); function;
       function = LLVMGetNextFunction(function)) {
    if (kind != EDIT_DROP_METADATA && !LLVMGetIntrinsicID(function))
      drop_attributes(arena, function, LLVMCountParams(function), kind == EDIT_DROP_HINTS);
    FOR_EACH_BLOCK(block, function) {
      FOR_EACH_INSTRUCTION(inst, block) {
        if (kind == EDIT_DROP_METADATA)
          drop_metadata(&speller, inst);
        else if (LLVMIsACallInst(inst) || LLVMIsAInvokeInst(inst))
          drop_attributes(arena, inst, LLVMGetNumArgOperands(inst), kind == EDIT_DROP_HINTS);
      }
    }
  }
  speller_destroy(&speller);
}

// LLVM-C cannot take an edge out of a phi, so LLVM's own passes tidy the control flow.
static void tidy(Arena *arena, LLVMModuleRef module, PairEditKind kind) {
  const char *passes = "globaldce";
  if (kind == EDIT_TAKE_BRANCH || kind == EDIT_SKIP_BRANCH) passes = "function(simplifycfg),globaldce";
  if (kind == EDIT_LOWER_INVOKES)
    passes = arena_printf(arena, "function(lower-invoke,%s),globaldce", llvm_unreachable_blocks_pass());
  for (LLVMValueRef variable = LLVMGetFirstGlobal(module); variable; variable = LLVMGetNextGlobal(variable))
    if (!LLVMGetFirstUse(variable) && !LLVMIsDeclaration(variable))
      LLVMSetLinkage(variable, LLVMPrivateLinkage);
  Error error;
  if (!ir_verify(arena, module, NULL)) passes_run_generic(module, passes, &error);
}

size_t apply_edit(Arena *arena, LLVMValueRef functions[2], PairEdit edit) {
  Matches matches = {.count = 1};
  if (edit.kind >= EDIT_TAKE_BRANCH) matches = align(arena, functions, edit.kind);
  if (edit.first >= matches.count) return matches.count;
  for (size_t i = edit.first; matches.items && i < edit.first + edit.count && i < matches.count; i++)
    for (size_t side = 0; side < 2; side++) edit_instruction(matches.items[i].insts[side], edit.kind);
  for (size_t side = 0; side < 2; side++) {
    LLVMModuleRef module = LLVMGetGlobalParent(functions[side]);
    if (edit.kind > EDIT_LOWER_INVOKES && edit.kind < EDIT_TAKE_BRANCH) edit_module(arena, module, edit.kind);
    tidy(arena, module, edit.kind);
  }
  return matches.count;
}
