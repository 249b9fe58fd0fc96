// Edits that simplify both functions of a pair alike. An edit of one side alone would be a new
// miscompilation.
#pragma once

#include "support/arena.h"

#include <llvm-c/Types.h>
#include <stdbool.h>

typedef enum PairEditKind {
  EDIT_LOWER_INVOKES,
  EDIT_DROP_HINTS,      // every attribute in quotes
  EDIT_DROP_METADATA,   // all but the tags and !invariant.load
  EDIT_DROP_ATTRIBUTES, // of the functions and their calls
  EDIT_TAKE_BRANCH,     // these three apply to instructions that both sides have
  EDIT_SKIP_BRANCH,
  EDIT_DELETE,
  EDIT_KIND_COUNT
} PairEditKind;

typedef struct PairEdit {
  PairEditKind kind;
  size_t first, count; // among the places where the kind applies
} PairEdit;

// Returns the number of places; the edit has changed nothing if `first` is not below it. The functions may be
// in one module. The result may be invalid IR.
size_t apply_edit(Arena *arena, LLVMValueRef functions[2], PairEdit edit);
