// A series of attempts at one proof. After each failure, the next attempt may inline more callees, or make
// another of the choices that a proof is free to make.
#pragma once

#include "encoder/encoder.h"
#include "validator/strategy/inlining.h"

typedef struct Attempts {
  Arena *arena;
  Solver *solver;
  InliningPlan plan;
  ProofOptions options; // its context is this struct
  Map sites;            // calls that only the source inlines
  Strings site_callees; // their callees
  Strings to_inline;    // callees that a counterexample let do too much
  bool is_thorough;     // also inline on both sides whatever might explain a failure
} Attempts;

// Takes the limits and the mode from `like`.
void attempts_init(Attempts *attempts, Arena *arena, Solver *solver, const IrFunction *source,
                   const IrFunction *target, const ProofOptions *like, const Strings *must_inline);
Proof attempt_proof(Attempts *attempts);
// Changes the options for the next attempt. Returns false if there is nothing left to try.
bool plan_next_attempt(Attempts *attempts, const Proof *failed);
