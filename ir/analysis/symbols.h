// The globals of a module as LLVM has them, with all that our IR leaves out, and who uses whom.
#pragma once

#include "ir/analysis/fingerprint.h"
#include "ir/ir.h"
#include "support/vec.h"

#include <llvm-c/Comdat.h>
#include <llvm-c/Core.h>

typedef enum ModuleSymbolKind { SYMBOL_FUNCTION, SYMBOL_VARIABLE, SYMBOL_ALIAS } ModuleSymbolKind;

typedef struct ModuleSymbol {
  const char *name;
  uint32_t index;
  ModuleSymbolKind kind;
  bool defined;
  bool local;                // internal or private
  bool discardable;          // the definition may go once nothing uses it
  bool available_externally; // the definition may go at any time
  bool only_unreachable;     // the body is one `unreachable`
  bool uses_groups;          // has a tag, a launder or a strip
  bool calls_pointer;        // has a call that does not name a function
  bool may_recurse;          // false only if no chain of calls in this module leads back to it
  bool address_observed;     // some use compares its address, or lets that escape

  LLVMLinkage linkage;
  LLVMVisibility visibility;
  LLVMDLLStorageClass dll_storage;
  LLVMUnnamedAddr unnamed_addr;
  LLVMThreadLocalMode thread_local_mode;
  LLVMComdatSelectionKind comdat_kind;
  bool constant, externally_initialized;
  uint64_t align;           // 0 if none is stated
  const char *section, *gc; // empty if there is none, like all the strings
  // Only the text has these, so they are empty until symbols_read_text.
  bool dso_local;
  const char *comdat;
  const char *back_end_options; // partition, code model, sanitizer marks and a variable's attributes
  const char *special_allocas;  // which of a function's allocas are inalloca or swifterror

  Fingerprint type;       // with the address space
  Fingerprint attributes; // of a function, with its calling convention
  Fingerprint metadata;   // but for profiles and debug info
  Fingerprint contents;   // body, initializer or aliasee; it mentions the first of `uses`, in order
  VEC(struct ModuleSymbol *) uses, users;
} ModuleSymbol;

// Something that holds for the whole module, such as "module asm" or "module flag PIC Level".
typedef struct ModuleSetting {
  const char *name;
  Fingerprint value;
} ModuleSetting;

struct ModuleSymbols {
  size_t count;
  ModuleSymbol *items; // in the file's order
  NameMap by_name;
  VEC(ModuleSetting) settings;
  uint64_t wchar_size; // 0 if no module flag gives it
  const char *triple;  // normalized; empty if the module has none
};

ModuleSymbols ir_symbols(Arena *arena, LLVMModuleRef module);
// Adds what LLVM-C cannot show, from the module's text.
void symbols_read_text(Arena *arena, ModuleSymbols *symbols, const char *text);

static inline const ModuleSymbol *symbols_find(const ModuleSymbols *symbols, const char *name) {
  return name_map_get(&symbols->by_name, name);
}

// The inliner replaces the body of a dead function by `unreachable`, and deletes it some passes later.
static inline bool symbol_awaits_deletion(const ModuleSymbol *symbol) {
  return symbol->only_unreachable && symbol->discardable && !symbol->users.count;
}

static inline bool symbol_has_body(const ModuleSymbol *symbol) {
  return symbol && symbol->kind == SYMBOL_FUNCTION && symbol->defined;
}
