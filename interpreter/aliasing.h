// Promises that two accesses do not overlap: TBAA, alias scopes and noalias parameters. Each page remembers
// the accesses that carry such a promise, and a new access is checked against them.
#pragma once

#include "interpreter/memory.h"

// An instruction with alias scopes that is being executed: an access, or a call that encloses one.
struct ScopeUse {
  const IrInst *inst;
  uint32_t frame; // id
  const ScopeUse *outer;
};

// Checks and remembers an access of the current instruction, whose bounds have been checked.
bool aliasing_record(Machine *machine, const Access *access);
// The scopes that hold for whatever the current instruction accesses; null if there are none.
const ScopeUse *aliasing_current_scopes(Machine *machine);
// llvm.experimental.noalias.scope.decl: accesses before it belong to another instance of the scope.
void aliasing_declare_scopes(Machine *machine, const IrInst *inst);
