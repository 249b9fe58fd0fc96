// Proofs that hold for every trip count and leave unchanged code alone: region by region, and by induction
// over loops. They give no counterexample, so a failure only means that the ordinary proof must decide.
#pragma once

#include "encoder/encoder.h"

typedef struct PiecewiseOptions {
  Solver *solver;
  const ProofOptions *limits; // its deadline, its bounds for unrolling and its mode
  const Strings *must_inline;
} PiecewiseOptions;

// Whether the ordinary proof of the whole pair is likely to be cheap, and to need no bound.
bool is_small_and_straight(Arena *arena, const IrFunction *source, const IrFunction *target);
Proof prove_piecewise(Arena *arena, const IrFunction *source, const IrFunction *target,
                      const PiecewiseOptions *options);
