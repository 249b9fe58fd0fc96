#include "ir/analysis/symbols.h"

#include "ir/analysis/cycles.h"
#include "ir/analysis/describer.h"
#include "ir/load/load.h"
#include "ir/text/dialect.h"

#include <llvm-c/TargetMachine.h>
#include <string.h>

// Passes add and update these, and they only steer the optimizer.
static const char HINT_METADATA[] = "prof section_prefix PGOFuncName PGOName guid thinlto_src_*";

static bool is_uncaptured(Describer *describer, LLVMValueRef holder, unsigned argument) {
  llvm_attributes(&describer->module_arena, holder, argument + 1, &describer->attributes);
  for (size_t i = 0; i < describer->attributes.count; i++) {
    const char *text = spell_attribute(&describer->speller, describer->attributes.items[i]);
    if (string_equal(text, "nocapture") || string_equal(text, "captures(none)")) return true;
  }
  return false;
}

static bool call_observes(Describer *describer, LLVMValueRef call, LLVMUseRef use) {
  if (use == LLVMGetOperandUse(call, (unsigned)LLVMGetNumOperands(call) - 1)) return false; // the callee
  LLVMValueRef callee = LLVMIsAFunction(LLVMGetCalledValue(call));
  for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
    if (use == LLVMGetOperandUse(call, i))
      return !is_uncaptured(describer, call, i) && !(callee && is_uncaptured(describer, callee, i));
  return true;
}

static bool is_observed(Describer *describer, LLVMValueRef pointer, uint32_t depth) {
  if (map_get_pointer(&describer->values, pointer)) return false; // phis form cycles
  if (depth > IR_MAX_NESTING) return true;
  map_put_pointer(&describer->symbol_arena, &describer->values, pointer, pointer);
  for (LLVMUseRef use = LLVMGetFirstUse(pointer); use; use = LLVMGetNextUse(use)) {
    LLVMValueRef user = LLVMGetUser(use);
    bool derives = LLVMIsAGetElementPtrInst(user) || LLVMIsASelectInst(user) || LLVMIsAPHINode(user) ||
                   (LLVMIsAConstantExpr(user) && LLVMGetConstOpcode(user) == LLVMGetElementPtr);
    if (derives) {
      if (is_observed(describer, user, depth + 1)) return true;
    } else if (LLVMIsACallInst(user) || LLVMIsAInvokeInst(user)) {
      if (call_observes(describer, user, use)) return true;
    } else if (!LLVMIsALoadInst(user) && !(LLVMIsAStoreInst(user) && use == LLVMGetOperandUse(user, 1))) {
      return true;
    }
  }
  return false;
}

static const char *copy_or_empty(Arena *arena, const char *text) {
  return text && *text ? arena_strdup(arena, text) : "";
}

static void read_object(Arena *arena, LLVMValueRef global, ModuleSymbol *symbol) {
  symbol->align = LLVMGetAlignment(global);
  symbol->section = copy_or_empty(arena, LLVMGetSection(global));
  if (LLVMGetComdat(global)) symbol->comdat_kind = LLVMGetComdatSelectionKind(LLVMGetComdat(global));
  if (symbol->kind == SYMBOL_VARIABLE) {
    symbol->constant = LLVMIsGlobalConstant(global);
    symbol->externally_initialized = LLVMIsExternallyInitialized(global);
    symbol->thread_local_mode = LLVMGetThreadLocalMode(global);
    return;
  }
  symbol->gc = copy_or_empty(arena, LLVMGetGC(global));
  symbol->only_unreachable =
      symbol->defined && LLVMIsAUnreachableInst(LLVMGetFirstInstruction(LLVMGetFirstBasicBlock(global)));
}

static ModuleSymbol read_properties(Arena *arena, const LlvmGlobal *global) {
  LLVMValueRef value = global->value;
  LLVMLinkage linkage = LLVMGetLinkage(value);
  ModuleSymbol symbol = {.name = global->name,
                         .kind = LLVMIsAFunction(value)         ? SYMBOL_FUNCTION
                                 : LLVMIsAGlobalVariable(value) ? SYMBOL_VARIABLE
                                                                : SYMBOL_ALIAS,
                         .defined = !LLVMIsDeclaration(value),
                         .local = linkage == LLVMInternalLinkage || linkage == LLVMPrivateLinkage,
                         .available_externally = linkage == LLVMAvailableExternallyLinkage,
                         .linkage = linkage,
                         .visibility = LLVMGetVisibility(value),
                         .dll_storage = LLVMGetDLLStorageClass(value),
                         .unnamed_addr = LLVMGetUnnamedAddress(value)};
  symbol.section = symbol.gc = symbol.comdat = symbol.back_end_options = symbol.special_allocas = "";
  symbol.discardable = symbol.local || symbol.available_externally || linkage == LLVMLinkOnceAnyLinkage ||
                       linkage == LLVMLinkOnceODRLinkage;
  if (symbol.kind != SYMBOL_ALIAS) read_object(arena, value, &symbol);
  return symbol;
}

static void describe_symbol(Describer *describer, LLVMValueRef global, ModuleSymbol *symbol) {
  describer->symbol = symbol;
  if (symbol->defined && symbol->kind == SYMBOL_FUNCTION)
    write_body(describer, global);
  else if (symbol->defined)
    write_operands(describer, global, 1);
  symbol->contents = finish_draft(describer);
  forget_symbol(describer);

  write_number(describer, LLVMGetValueKind(global));
  write_type(describer, LLVMTypeOf(global));
  write_type(describer, LLVMGlobalGetValueType(global));
  symbol->type = finish_draft(describer);
  if (symbol->kind == SYMBOL_FUNCTION) {
    write_number(describer, LLVMGetFunctionCallConv(global));
    write_attributes(describer, global, LLVMCountParams(global));
    symbol->attributes = finish_draft(describer);
  }
  if (symbol->kind != SYMBOL_ALIAS) {
    describer->draft.names_globals = true;
    write_attachments(describer, global, HINT_METADATA);
    symbol->metadata = finish_draft(describer);
  }
  symbol->address_observed = is_observed(describer, global, 0);
  forget_symbol(describer);
  describer->symbol = NULL;
}

static void add_setting(Describer *describer, ModuleSymbols *symbols, const char *name) {
  PUSH(describer->arena, &symbols->settings, (ModuleSetting){name, finish_draft(describer)});
  forget_symbol(describer);
}

// Each module flag is a setting of its own, with its behaviour and its value.
static void describe_list(Describer *describer, LLVMModuleRef module, const char *name,
                          ModuleSymbols *symbols) {
  unsigned count = LLVMGetNamedMetadataNumOperands(module, name);
  LLVMValueRef *nodes = NEW_ARRAY(&describer->module_arena, LLVMValueRef, count);
  LLVMGetNamedMetadataOperands(module, name, nodes);
  bool holds_flags = string_equal(name, "llvm.module.flags");
  for (unsigned i = 0; i < count; i++) {
    describer->draft.names_globals = true;
    write_node(describer, nodes[i]);
    if (!holds_flags) continue;
    LlvmValues flag = llvm_node_operands(&describer->module_arena, nodes[i]);
    const char *key = flag.count > 1 ? llvm_node_string(&describer->module_arena, flag.items[1]) : NULL;
    if (key && string_equal(key, "wchar_size") && flag.count > 2 && flag.items[2] &&
        LLVMIsAConstantInt(flag.items[2]) && LLVMGetIntTypeWidth(LLVMTypeOf(flag.items[2])) <= 64)
      symbols->wchar_size = LLVMConstIntGetZExtValue(flag.items[2]);
    add_setting(describer, symbols, arena_printf(describer->arena, "module flag %s", key ? key : ""));
  }
  if (count && !holds_flags)
    add_setting(describer, symbols, arena_printf(describer->arena, "metadata %s", name));
}

static void describe_settings(Describer *describer, LLVMModuleRef module, ModuleSymbols *symbols) {
  const char *triple = LLVMGetTarget(module);
  symbols->triple = *triple ? ir_take_message(describer->arena, LLVMNormalizeTargetTriple(triple)) : "";
  size_t length;
  const char *assembly = LLVMGetModuleInlineAsm(module, &length);
  if (length) {
    write_string(describer, dialect_plain_assembly(&describer->module_arena, assembly));
    add_setting(describer, symbols, "module asm");
  }
  for (LLVMNamedMDNodeRef list = LLVMGetFirstNamedMetadata(module); list;
       list = LLVMGetNextNamedMetadata(list)) {
    const char *name = LLVMGetNamedMetadataName(list, &length);
    name = arena_strndup(&describer->module_arena, name, length);
    if (!starts_with(name, "llvm.dbg.")) describe_list(describer, module, name, symbols);
  }
}

ModuleSymbols ir_symbols(Arena *arena, LLVMModuleRef module) {
  LlvmGlobals globals = llvm_globals(arena, module);
  ModuleSymbols symbols = {.count = globals.count, .items = NEW_ARRAY(arena, ModuleSymbol, globals.count)};
  Describer describer = {.arena = arena};
  describer.speller = speller_create(&describer.module_arena, LLVMGetModuleContext(module));
  for (uint32_t i = 0; i < globals.count; i++) {
    symbols.items[i] = read_properties(arena, &globals.items[i]);
    symbols.items[i].index = i;
    name_map_put(arena, &symbols.by_name, globals.items[i].name, &symbols.items[i]);
    map_put_pointer(&describer.module_arena, &describer.symbols, globals.items[i].value, &symbols.items[i]);
  }
  for (size_t i = 0; i < globals.count; i++)
    describe_symbol(&describer, globals.items[i].value, &symbols.items[i]);
  mark_possible_recursion(&symbols);
  describe_settings(&describer, module, &symbols);
  speller_destroy(&describer.speller);
  arena_free(&describer.module_arena);
  arena_free(&describer.symbol_arena);
  return symbols;
}
