// Registers, blocks and metadata nodes are hashed by the order in which a function first mentions them.
#include "ir/analysis/symbols.h"

#include "ir/load/inspect.h"
#include "ir/load/llvm_compat.h"
#include "ir/load/load.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

typedef struct Hasher {
  Arena *arena;
  Arena module_arena, symbol_arena;
  Speller speller;
  Map symbols, types, tbaa_nodes; // for the module
  Map values, nodes;              // for the symbol
  ModuleSymbol *symbol;
  LlvmAttributes attributes;
  Attachments attachments;
  uint32_t depth;
} Hasher;

#define HASH(...)                                                                                            \
  hash_all((const uint64_t[]){__VA_ARGS__}, sizeof((const uint64_t[]){__VA_ARGS__}) / sizeof(uint64_t))

static uint64_t hash_all(const uint64_t *parts, size_t count) {
  uint64_t hash = count;
  for (size_t i = 0; i < count; i++) hash = hash_mix(hash, parts[i]);
  return hash;
}

// Hashes the text up to `end`, if that occurs, and frees it.
static uint64_t hash_message(char *message, const char *end) {
  const char *found = end ? strstr(message, end) : NULL;
  uint64_t hash = hash_bytes(message, found ? (size_t)(found - message) : strlen(message));
  LLVMDisposeMessage(message);
  return hash;
}

static uint64_t hash_optional(const char *text) {
  return text ? hash_string(text) : 0;
}

static uint64_t hash_type(Hasher *hasher, LLVMTypeRef type) {
  uint64_t hash = map_get(&hasher->types, (uintptr_t)type);
  if (hash) return hash;
  if (hasher->depth >= IR_MAX_NESTING) return (uintptr_t)type; // equal only to itself
  LLVMTypeKind kind = LLVMGetTypeKind(type);
  switch (kind) {
  case LLVMStructTypeKind:
    hash = HASH(kind, (bool)LLVMIsPackedStruct(type), (bool)LLVMIsOpaqueStruct(type));
    break;
  case LLVMArrayTypeKind: hash = HASH(kind, LLVMGetArrayLength2(type)); break;
  case LLVMFunctionTypeKind: hash = HASH(kind, (bool)LLVMIsFunctionVarArg(type)); break;
  default: hash = hash_message(LLVMPrintTypeToString(type), NULL);
  }
  unsigned count = LLVMGetNumContainedTypes(type);
  LLVMTypeRef *members = NEW_ARRAY(&hasher->symbol_arena, LLVMTypeRef, count);
  LLVMGetSubtypes(type, members);
  hasher->depth++;
  for (unsigned i = 0; i < count; i++) hash = hash_mix(hash, hash_type(hasher, members[i]));
  hasher->depth--;
  map_put(&hasher->module_arena, &hasher->types, (uintptr_t)type, hash);
  return hash;
}

static uint64_t hash_value(Hasher *hasher, LLVMValueRef value);

static uint64_t hash_operands(Hasher *hasher, LLVMValueRef user, int count) {
  uint64_t hash = (uint64_t)count;
  for (int i = 0; i < count; i++)
    hash = hash_mix(hash, hash_value(hasher, LLVMGetOperand(user, (unsigned)i)));
  return hash;
}

static bool is_debug_node(LLVMValueRef value) {
  LLVMMetadataKind kind = LLVMGetMetadataKind(LLVMValueAsMetadata(value));
  return kind != LLVMMDTupleMetadataKind && kind != LLVMMDStringMetadataKind &&
         kind != LLVMConstantAsMetadataMetadataKind;
}

// Two scopes can look alike and yet differ, so a node's number counts. That of a TBAA node counts only if the
// node refers to itself, which lets all functions share the hashes of that large graph.
static uint64_t hash_node(Hasher *hasher, LLVMValueRef node, bool is_tbaa) {
  if (!node) return 0;
  unsigned length;
  const char *string = LLVMGetMDString(node, &length);
  if (string) return hash_bytes(string, length);
  if (LLVMIsAConstant(node)) return hash_value(hasher, node);
  Map *seen = is_tbaa ? &hasher->tbaa_nodes : &hasher->nodes;
  Arena *arena = is_tbaa ? &hasher->module_arena : &hasher->symbol_arena;
  uint64_t hash = map_get(seen, (uintptr_t)node), number = seen->count + 1;
  if (hash) return hash;
  if (hasher->depth >= IR_MAX_NESTING) return (uintptr_t)node;
  map_put(arena, seen, (uintptr_t)node, number);
  hash = is_tbaa ? 1 : number;
  LlvmValues operands = llvm_node_operands(&hasher->symbol_arena, node);
  hasher->depth++;
  for (size_t i = 0; i < operands.count; i++)
    if (!operands.items[i] || !is_debug_node(operands.items[i]))
      hash = hash_mix(hash, hash_node(hasher, operands.items[i], is_tbaa));
  hasher->depth--;
  map_put(arena, seen, (uintptr_t)node, hash);
  return hash;
}

static uint64_t note_use(Hasher *hasher, ModuleSymbol *used) {
  PUSH(hasher->arena, &hasher->symbol->uses, used);
  PUSH(hasher->arena, &used->users, hasher->symbol);
  if (starts_with(used->name, "llvm.") && strstr(used->name, ".invariant.group"))
    hasher->symbol->uses_groups = true;
  return hash_string(used->name);
}

static uint64_t hash_new_value(Hasher *hasher, LLVMValueRef value, LLVMValueKind kind) {
  ModuleSymbol *symbol = map_get_pointer(&hasher->symbols, value);
  if (symbol) return note_use(hasher, symbol);
  switch (kind) {
  case LLVMUndefValueValueKind:
  case LLVMPoisonValueValueKind:
  case LLVMConstantPointerNullValueKind:
  case LLVMConstantAggregateZeroValueKind: return 0;
  case LLVMMetadataAsValueValueKind: return hash_node(hasher, value, false);
  case LLVMConstantArrayValueKind:
  case LLVMConstantStructValueKind:
  case LLVMConstantVectorValueKind: return hash_operands(hasher, value, LLVMGetNumOperands(value));
  case LLVMConstantExprValueKind:
    return HASH(hash_message(LLVMPrintValueToString(value), " ("),
                hash_operands(hasher, value, LLVMGetNumOperands(value)),
                LLVMGetConstOpcode(value) == LLVMGetElementPtr
                    ? hash_type(hasher, LLVMGetGEPSourceElementType(value))
                    : 0);
  case LLVMConstantIntValueKind:
    if (LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMIntegerTypeKind &&
        LLVMGetIntTypeWidth(LLVMTypeOf(value)) <= 64)
      return LLVMConstIntGetZExtValue(value);
    break;
  default: break;
  }
  return hash_message(LLVMPrintValueToString(value), NULL);
}

static uint64_t hash_value(Hasher *hasher, LLVMValueRef value) {
  uint64_t hash = map_get(&hasher->values, (uintptr_t)value);
  if (hash) return hash;
  if (hasher->depth >= IR_MAX_NESTING) return (uintptr_t)value;
  LLVMValueKind kind = LLVMGetValueKind(value);
  hasher->depth++;
  hash = HASH(kind, hash_type(hasher, LLVMTypeOf(value)), hash_new_value(hasher, value, kind));
  hasher->depth--;
  map_put(&hasher->symbol_arena, &hasher->values, (uintptr_t)value, hash);
  return hash;
}

static uint64_t hash_attributes(Hasher *hasher, LLVMValueRef holder, unsigned param_count) {
  uint64_t hash = 0;
  // The function's index is -1, the result's 0.
  for (unsigned index = (unsigned)LLVMAttributeFunctionIndex; index != param_count + 1; index++) {
    llvm_attributes(&hasher->module_arena, holder, index, &hasher->attributes);
    for (size_t i = 0; i < hasher->attributes.count; i++) {
      LLVMAttributeRef attribute = hasher->attributes.items[i];
      const char *text = spell_attribute(&hasher->speller, attribute);
      hash = LLVMIsTypeAttribute(attribute) ? HASH(hash, index, hash_bytes(text, strcspn(text, "(")),
                                                   hash_type(hasher, LLVMGetTypeAttributeValue(attribute)))
                                            : HASH(hash, index, hash_string(text));
    }
  }
  return hash;
}

// A sum, because the order of kinds that LLVM does not predefine differs between modules.
static uint64_t hash_attachments(Hasher *hasher, LLVMValueRef holder) {
  uint64_t hash = 0;
  llvm_attachments(&hasher->speller, holder, &hasher->attachments);
  for (size_t i = 0; i < hasher->attachments.count; i++) {
    const Attachment *attachment = &hasher->attachments.items[i];
    if (string_equal(attachment->kind, "invariant.group")) hasher->symbol->uses_groups = true;
    hash += hash_mix(hash_string(attachment->kind),
                     hash_node(hasher, attachment->node, starts_with(attachment->kind, "tbaa")));
  }
  return hash;
}

static uint64_t hash_call(Hasher *hasher, LLVMValueRef call, LLVMOpcode opcode) {
  uint64_t hash = HASH(hash_type(hasher, LLVMGetCalledFunctionType(call)), LLVMGetInstructionCallConv(call),
                       hash_attributes(hasher, call, LLVMGetNumArgOperands(call)),
                       opcode == LLVMCall ? LLVMGetTailCallKind(call) : 0);
  for (unsigned i = 0; i < LLVMGetNumOperandBundles(call); i++) {
    LLVMOperandBundleRef bundle = LLVMGetOperandBundleAtIndex(call, i);
    size_t length;
    const char *tag = LLVMGetOperandBundleTag(bundle, &length);
    hash = HASH(hash, hash_bytes(tag, length), LLVMGetNumOperandBundleArgs(bundle));
    LLVMDisposeOperandBundle(bundle);
  }
  return hash;
}

static uint64_t hash_ordering(LLVMValueRef inst, LLVMAtomicOrdering ordering) {
  // LLVM-C cannot name a target's scope, so such an instruction is equal only to itself.
  return ordering != LLVMAtomicOrderingNotAtomic && llvm_has_target_syncscope(inst) ? (uintptr_t)inst
                                                                                    : ordering;
}

// What an instruction has besides its operands, flags and metadata.
static uint64_t hash_details(Hasher *hasher, LLVMValueRef inst, LLVMOpcode opcode) {
  uint64_t hash = 0;
  switch (opcode) {
  case LLVMCall:
  case LLVMInvoke:
  case LLVMCallBr: return hash_call(hasher, inst, opcode);
  case LLVMICmp: return LLVMGetICmpPredicate(inst);
  case LLVMFCmp: return LLVMGetFCmpPredicate(inst);
  case LLVMGetElementPtr: return hash_type(hasher, LLVMGetGEPSourceElementType(inst));
  case LLVMAlloca: return HASH(hash_type(hasher, LLVMGetAllocatedType(inst)), LLVMGetAlignment(inst));
  case LLVMFence: return hash_ordering(inst, LLVMGetOrdering(inst));
  case LLVMLoad:
  case LLVMStore:
  case LLVMAtomicRMW:
    return HASH(LLVMGetAlignment(inst), hash_ordering(inst, LLVMGetOrdering(inst)),
                opcode == LLVMAtomicRMW ? LLVMGetAtomicRMWBinOp(inst) : 0);
  case LLVMAtomicCmpXchg:
    return HASH(LLVMGetAlignment(inst), hash_ordering(inst, LLVMGetCmpXchgSuccessOrdering(inst)),
                LLVMGetCmpXchgFailureOrdering(inst));
  case LLVMPHI:
    for (unsigned i = 0; i < LLVMCountIncoming(inst); i++)
      hash = hash_mix(hash, hash_value(hasher, LLVMBasicBlockAsValue(LLVMGetIncomingBlock(inst, i))));
    return hash;
  case LLVMSwitch:
    for (unsigned i = 1; i < LLVMGetNumSuccessors(inst); i++)
      hash = hash_mix(hash, hash_value(hasher, llvm_switch_case(inst, i)));
    return hash;
  case LLVMExtractValue:
  case LLVMInsertValue: return hash_bytes(LLVMGetIndices(inst), LLVMGetNumIndices(inst) * sizeof(unsigned));
  case LLVMShuffleVector:
    for (unsigned i = 0; i < LLVMGetNumMaskElements(inst); i++)
      hash = hash_mix(hash, (uint64_t)LLVMGetMaskValue(inst, i));
    return hash;
  default: return 0;
  }
}

static uint64_t hash_instruction(Hasher *hasher, LLVMValueRef inst, LLVMValueRef function) {
  LLVMOpcode opcode = LLVMGetInstructionOpcode(inst);
  // The callee is the last operand. Leaving it out makes the recursion of @src equal to that of @tgt.
  bool recurses = (opcode == LLVMCall || opcode == LLVMInvoke) && LLVMGetCalledValue(inst) == function;
  uint64_t hash = hash_operands(hasher, inst, LLVMGetNumOperands(inst) - recurses);
  hash = hash_mix(hash, hash_attachments(hasher, inst));
  return HASH(hash, opcode, recurses, hash_type(hasher, LLVMTypeOf(inst)),
              llvm_instruction_flags(inst, opcode), hash_details(hasher, inst, opcode));
}

static void number_local(Hasher *hasher, LLVMValueRef value) {
  map_put(&hasher->symbol_arena, &hasher->values, (uintptr_t)value, hasher->values.count + 1);
}

static uint64_t hash_body(Hasher *hasher, LLVMValueRef function) {
  for (unsigned i = 0; i < LLVMCountParams(function); i++) number_local(hasher, LLVMGetParam(function, i));
  FOR_EACH_BLOCK(block, function) {
    number_local(hasher, LLVMBasicBlockAsValue(block));
    FOR_EACH_INSTRUCTION(inst, block) {
      number_local(hasher, inst);
    }
  }
  // The function's own operands are its personality, prefix and prologue.
  uint64_t hash = hash_operands(hasher, function, LLVMGetNumOperands(function));
  FOR_EACH_BLOCK(block, function) {
    FOR_EACH_INSTRUCTION(inst, block) {
      hash = hash_mix(hash, hash_instruction(hasher, inst, function));
    }
  }
  return hash;
}

static uint64_t hash_interface(Hasher *hasher, LLVMValueRef global, const ModuleSymbol *symbol) {
  uint64_t hash = HASH(LLVMGetValueKind(global), symbol->defined, hash_type(hasher, LLVMTypeOf(global)),
                       hash_type(hasher, LLVMGlobalGetValueType(global)), LLVMGetLinkage(global),
                       LLVMGetVisibility(global), LLVMGetUnnamedAddress(global));
  if (symbol->kind == SYMBOL_ALIAS) return hash;
  hash = HASH(hash, LLVMGetAlignment(global), hash_optional(LLVMGetSection(global)),
              hash_attachments(hasher, global));
  if (symbol->kind == SYMBOL_VARIABLE)
    return HASH(hash, (bool)LLVMIsGlobalConstant(global), LLVMGetThreadLocalMode(global),
                (bool)LLVMIsExternallyInitialized(global));
  return HASH(hash, LLVMGetFunctionCallConv(global), hash_optional(LLVMGetGC(global)),
              hash_attributes(hasher, global, LLVMCountParams(global)));
}

static ModuleSymbol describe(const LlvmGlobal *global) {
  LLVMLinkage linkage = LLVMGetLinkage(global->value);
  ModuleSymbol symbol = {.name = global->name,
                         .kind = LLVMIsAFunction(global->value)         ? SYMBOL_FUNCTION
                                 : LLVMIsAGlobalVariable(global->value) ? SYMBOL_VARIABLE
                                                                        : SYMBOL_ALIAS,
                         .defined = !LLVMIsDeclaration(global->value),
                         .local = linkage == LLVMInternalLinkage || linkage == LLVMPrivateLinkage,
                         .available_externally = linkage == LLVMAvailableExternallyLinkage};
  symbol.discardable = symbol.local || symbol.available_externally || linkage == LLVMLinkOnceAnyLinkage ||
                       linkage == LLVMLinkOnceODRLinkage;
  if (symbol.kind == SYMBOL_FUNCTION && symbol.defined)
    symbol.only_unreachable =
        LLVMIsAUnreachableInst(LLVMGetFirstInstruction(LLVMGetFirstBasicBlock(global->value)));
  return symbol;
}

ModuleSymbols ir_symbols(Arena *arena, LLVMModuleRef module) {
  LlvmGlobals globals = llvm_globals(arena, module);
  ModuleSymbols symbols = {.count = globals.count, .items = NEW_ARRAY(arena, ModuleSymbol, globals.count)};
  Hasher hasher = {.arena = arena};
  hasher.speller = speller_create(&hasher.module_arena, LLVMGetModuleContext(module));
  for (uint32_t i = 0; i < globals.count; i++) {
    symbols.items[i] = describe(&globals.items[i]);
    symbols.items[i].index = i;
    name_map_put(arena, &symbols.by_name, globals.items[i].name, &symbols.items[i]);
    map_put_pointer(&hasher.module_arena, &hasher.symbols, globals.items[i].value, &symbols.items[i]);
  }
  for (size_t i = 0; i < globals.count; i++) {
    LLVMValueRef global = globals.items[i].value;
    ModuleSymbol *symbol = hasher.symbol = &symbols.items[i];
    if (symbol->defined)
      symbol->contents =
          symbol->kind == SYMBOL_FUNCTION ? hash_body(&hasher, global) : hash_operands(&hasher, global, 1);
    symbol->interface = hash_interface(&hasher, global, symbol);
    hasher.values = hasher.nodes = (Map){0};
    arena_reset(&hasher.symbol_arena);
  }
  speller_destroy(&hasher.speller);
  arena_free(&hasher.module_arena);
  arena_free(&hasher.symbol_arena);
  return symbols;
}
