// What the steps say about a symbol over the whole pipeline. It is as right as the worst of its steps, and of
// the steps of other functions on which those rest: all that a callee had been through when a proof looked
// into it, and those that gave a callee its attributes.
#pragma once

#include "validator/steps/plan.h"

typedef struct Chains Chains;

// `strays` names the symbols whose chains do not start in the pipeline's input or do not end in its output.
Chains *chains_create(Arena *arena, const StepPlan *plan, const NameMap *strays);
// Is in the arena, and has no counterexample. The verdict is `incorrect` only if a step of the symbol's own
// is.
FunctionResult chain_result(const Chains *chains, const RecordedSymbol *symbol);
// The symbol's first incorrect step, or null.
Step *first_wrong_step(const StepPlan *plan, const RecordedSymbol *symbol);
