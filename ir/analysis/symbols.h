// A fingerprint of each global of a module, taken from LLVM's IR so that it covers hints and unsupported
// constructs too. Value names, type names, metadata numbers and debug info leave no trace in it.
#pragma once

#include "support/map.h"
#include "support/vec.h"

#include <llvm-c/Types.h>
#include <stdbool.h>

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
  // Both name other globals without looking into them, and neither has the symbol's own name.
  uint64_t interface; // type, linkage and attributes
  uint64_t contents;  // body, initializer or aliasee
  VEC(struct ModuleSymbol *) uses, users;
} ModuleSymbol;

typedef struct ModuleSymbols {
  size_t count;
  ModuleSymbol *items; // in the file's order
  NameMap by_name;
} ModuleSymbols;

ModuleSymbols ir_symbols(Arena *arena, LLVMModuleRef module);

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
