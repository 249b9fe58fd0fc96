// Follows one pointer forward, through callees and through locals that hold it, such as closures, to the
// tagged accesses in its group.
#pragma once

#include "audit/lint/program.h"

typedef struct ReachedAccess {
  LLVMValueRef access;
  LLVMValueRef call; // the first call on the way, or null
  int64_t offset;    // from the pointer; an index that is not constant counts as 0
  bool is_stripped;  // a strip lies on the way, so the access is in the stripped group
} ReachedAccess;

typedef struct Reach {
  VEC(ReachedAccess) accesses;
  bool escapes; // the pointer is stored somewhere, so there may be more accesses
} Reach;

Reach reach_of(Arena *arena, const LintedProgram *program, LLVMValueRef pointer);
