// Checks the annotations that say two accesses do not overlap: TBAA, alias scopes and noalias parameters.
// Each page remembers the accesses that carry one, and a new access is checked against them.
#pragma once

#include "interpreter/memory.h"

// An instruction with alias scopes that is being executed: an access, or a call that encloses one.
struct ScopeUse {
  const IrInst *inst;
  uint32_t frame; // id
  const ScopeUse *outer;
};

// Checks and remembers an access of the current instruction, whose bounds have been checked.
bool aliasing_record(ConcreteMachine *machine, const ConcreteAccess *access);
// The scopes that hold for whatever the current instruction accesses; null if there are none.
const ScopeUse *aliasing_current_scopes(ConcreteMachine *machine);
// llvm.experimental.noalias.scope.decl: accesses before it belong to another instance of the scope.
void aliasing_declare_scopes(ConcreteMachine *machine, const IrInst *inst);
