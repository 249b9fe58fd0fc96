// Internal variables that a pass has deleted, split or shrunk. Each side keeps its own block for them, which
// gives the bounds. Their contents go field by field: one that may matter lives in the source's block.
#pragma once

#include "encoder/state/executor.h"

// Carries out the current load or store, if `at` is in such a variable.
bool access_field(Executor *ex, Pointer at, const Value **loaded);
