// Which callees a proof looks into, as if they were inlined; results call them "expanded". Calls stay opaque
// until a failure suggests otherwise, because a body costs time and an opaque call proves more.
#pragma once

#include "ir/ir.h"
#include "support/vec.h"

typedef struct InliningPlan {
  Arena *arena;
  const IrFunction *functions[2]; // source and target
  NameMap chosen;
  bool inlines_one_sided; // also inline whatever only one side calls
  NameMap calls[2];       // for each side, how often it calls each function, counting inlined bodies
} InliningPlan;

void inlining_init(InliningPlan *plan, Arena *arena, const IrFunction *source, const IrFunction *target);
// The callback of ProofOptions and ReplayOptions.
bool inlining_includes(const void *plan, const IrFunction *callee);

// Whether the source calls a body that the target never calls, as after LLVM's inliner.
bool has_one_sided_calls(InliningPlan *plan);
// Each returns whether that inlines anything new.
bool inline_functions(InliningPlan *plan, const Strings *names);
bool inline_one_sided_calls(InliningPlan *plan);
bool inline_uneven_calls(InliningPlan *plan);
// The functions that only the target compares a pointer with, and does not call. Returns their names.
Strings inline_guessed_callees(InliningPlan *plan);

// Whether LLVM cannot have used this callee's body: it inlined no call, and another definition may be linked.
bool is_opaque_to_optimizer(const InliningPlan *plan, const char *name);
bool same_signature(const IrFunction *x, const IrFunction *y);
