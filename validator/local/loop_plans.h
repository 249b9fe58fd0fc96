// Guesses how the loops of the two functions go together, for a proof by induction.
#pragma once

#include "encoder/state/proof.h"
#include "validator/local/alignment.h"

// Fills `induction` with the plan of that number, from 0. Returns false if there is no such plan.
bool plan_induction(const Alignment *alignment, uint32_t number, Induction *induction);
