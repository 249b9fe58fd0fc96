// Validates every step of every run of the optimizer.
#pragma once

#include "check/stages/session.h"

typedef struct Proofs Proofs;

// A round for the functions that use groups may come first, in case the time does not suffice for all.
typedef enum ProofRound { ROUND_GROUPS, ROUND_ALL } ProofRound;

// Takes what the cache has.
Proofs *proofs_start(CheckSession *session);
void proofs_run(Proofs *proofs, ProofRound round);
// Adds the best that is known of each file and link to the answer.
void proofs_finish(Proofs *proofs);
