// A version sums up the history of some memory in one term. Equal versions mean equal contents.
#pragma once

#include "encoder/solver/model.h"
#include "encoder/state/executor.h"

Term version_of_block(Executor *ex, const MemoryNode *memory, Term block);
// Of all that has escaped by now, and with `with_hidden` also of the state that only callees can touch.
Term version_of_escaped(Executor *ex, bool with_hidden);

// The uninterpreted function of that name for arguments of these widths.
const TermSymbol *function_of_terms(Encoding *enc, const char *name, uint32_t width, const TermList *args);
