// The globals, vtables and helpers that generated functions use. A module gets only those that it needs.
#pragma once

#include "support/text.h"

#include <stdint.h>

typedef enum HelperSymbol {
  SYMBOL_LAUNDER,
  SYMBOL_STRIP,
  SYMBOL_ASSUME,
  SYMBOL_MEMCPY,
  SYMBOL_MEMMOVE,
  SYMBOL_MEMSET,
  SYMBOL_PTRMASK,
  SYMBOL_MALLOC,
  SYMBOL_FREE,
  SYMBOL_NEW,
  SYMBOL_DELETE,
  SYMBOL_PERSONALITY,
  SYMBOL_PRINTF,
  SYMBOL_TRACE,
  SYMBOL_OPAQUE,
  SYMBOL_UPDATE,
  SYMBOL_INSPECT,
  SYMBOL_FOLLOW,
  SYMBOL_IDENTITY,
  SYMBOL_DECIDE,
  SYMBOL_METHOD_A,
  SYMBOL_METHOD_B,
  SYMBOL_METHOD_C,
  SYMBOL_VTABLE_A,
  SYMBOL_VTABLE_B,
  SYMBOL_VTABLE_C,
  SYMBOL_OBJECT,
  SYMBOL_HIDDEN_OBJECT,
  SYMBOL_CONSTANT_OBJECT,
  SYMBOL_LINK,
  SYMBOL_COUNTER,
  SYMBOL_TBAA,
  SYMBOL_COUNT
} HelperSymbol;

typedef uint64_t SymbolSet;
#define SYMBOL_BIT(symbol) ((SymbolSet)1 << (symbol))

enum { CLASS_COUNT = 3 };

const char *symbol_name(HelperSymbol symbol); // with its '@'
// Prints the symbols and all that they refer to. A closed program gets bodies for the unknown callees.
void symbols_print(Text *text, SymbolSet symbols, bool closed);
