#include "validator/module/exports.h"

#include <llvm-c/Core.h>

enum { DEEPEST_POINTER_CHAIN = 4 };

static bool is_private_constant(const IrGlobal *global) {
  return global->linkage == IR_INTERNAL && global->constant && global->initializer;
}

// Passes merge and rename private constants, so those count by their contents.
static bool same_constant(const IrValue *before, const IrValue *after, uint32_t depth) {
  if (before->type->hash != after->type->hash) return false;
  if (before->kind == IR_UNDEF || before->kind == IR_POISON)
    return after->kind != IR_POISON || before->kind == IR_POISON;
  if (before->kind == IR_AGGREGATE && after->kind == IR_AGGREGATE) {
    for (uint64_t i = 0; i < before->type->count; i++)
      if (!same_constant(before->elements[i], after->elements[i], depth)) return false;
    return true;
  }
  if (before->kind == IR_ADDRESS && after->kind == IR_ADDRESS && depth < DEEPEST_POINTER_CHAIN &&
      is_private_constant(before->global) && is_private_constant(after->global))
    return same_constant(before->global->initializer, after->global->initializer, depth + 1);
  return before->hash == after->hash;
}

static const char *variable_change(const Pairing *pairing, const ModuleSymbol *before,
                                   const ModuleSymbol *after) {
  if (string_equal(before->name, "llvm.used") || string_equal(before->name, "llvm.compiler.used"))
    return NULL;
  const IrGlobal *source = ir_find_global(pairing->source->module, before->name);
  const IrGlobal *target = ir_find_global(pairing->target->module, after->name);
  if (is_private_constant(source)) return NULL; // checked where it is used
  if (!before->local && target->constant && !source->constant)
    return "the target makes this variable constant";
  bool same = source->initializer && target->initializer
                  ? same_constant(source->initializer, target->initializer, 0)
                  : before->contents == after->contents;
  if (!same && (source->unsupported || target->unsupported))
    return "the initializers of this variable cannot be compared";
  return same ? NULL : "the initializer of this variable changed, and only functions are validated";
}

// GlobalOpt deletes the list once it has emptied it.
static bool is_empty_list(const Pairing *pairing, const ModuleSymbol *symbol) {
  return starts_with(symbol->name, "llvm.") && ir_find_global(pairing->source->module, symbol->name) &&
         ir_find_global(pairing->source->module, symbol->name)->size == 0;
}

const char *export_change(const Pairing *pairing, const ModuleSymbol *before) {
  if (!before->defined || pairing->source == pairing->target) return NULL;
  const ModuleSymbol *after = symbols_find(&pairing->target->symbols, before->name);
  if (!after || !after->defined) {
    bool may_go = before->available_externally || (before->discardable && (!after || !after->users.count));
    return may_go || is_empty_list(pairing, before)
               ? NULL
               : "the target no longer defines it, though other modules may need it";
  }
  if (after->discardable && !before->discardable)
    return "the target no longer exports it, though other modules may need it";
  if (after->kind != before->kind) return "the target defines it as another kind of symbol";
  if (before->kind == SYMBOL_ALIAS && after->contents != before->contents)
    return "this alias stands for something else in the target";
  return before->kind == SYMBOL_VARIABLE ? variable_change(pairing, before, after) : NULL;
}

Strings unchecked_additions(Arena *arena, const Pairing *pairing) {
  static const char *const lists[] = {"llvm.global_ctors", "llvm.global_dtors"};
  Strings names = {0};
  for (size_t i = 0; i < COUNT_OF(lists); i++) {
    const IrGlobal *list = ir_find_global(pairing->target->module, lists[i]);
    if (list && list->size && !ir_find_global(pairing->source->module, lists[i]))
      PUSH(arena, &names, lists[i]);
  }
  size_t length;
  if (!string_equal(LLVMGetModuleInlineAsm(pairing->source->loaded->module, &length),
                    LLVMGetModuleInlineAsm(pairing->target->loaded->module, &length)))
    PUSH(arena, &names, "module asm");
  return names;
}
