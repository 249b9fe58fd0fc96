// Finds, once for a module, the functions that cannot be part of a recursion.
#pragma once

#include "ir/analysis/symbols.h"

// Sets `may_recurse` from the uses and from `calls_pointer`.
void mark_possible_recursion(ModuleSymbols *symbols);
