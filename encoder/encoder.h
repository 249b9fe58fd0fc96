// Tries to prove that one function refines another. docs/architecture.md explains the method.
#pragma once

#include "encoder/solver/solver.h"
#include "encoder/state/proof.h"

// Whether a proof can run this function's body in place of a call.
bool encoder_can_inline(const IrFunction *callee);

Proof encoder_prove(Solver *solver, Arena *arena, const IrFunction *source, const IrFunction *target,
                    const ProofOptions *options);
