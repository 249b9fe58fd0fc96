// Finds the pointers that are used for tagged accesses, across the functions of a program.
#pragma once

#include "audit/lint/program.h"

typedef struct TaggedUse {
  LLVMValueRef access; // one tagged access that the pointer serves; null if there is none
  bool is_local;       // it gets there without crossing a call or a return
} TaggedUse;

typedef struct TaggedUses {
  Arena *arena;
  const LintedProgram *program;
  Map nodes; // value to its node
  Map cells; // hash of a base node and an offset to the node of the pointer stored there
} TaggedUses;

// Leaves out optimized modules, in which a member looks like a base.
TaggedUses tagged_uses_of(Arena *arena, const LintedProgram *program);
TaggedUse tagged_use_of(TaggedUses *uses, LLVMValueRef pointer);
// The same, but only if this very value flows to the access, not merely an equal one.
TaggedUse tagged_use_ahead_of(TaggedUses *uses, LLVMValueRef pointer);
// Whether both are derived from one and the same pointer, and so cannot differ in their groups.
bool share_one_origin(TaggedUses *uses, LLVMValueRef left, LLVMValueRef right);
