// Puts into words how a proof says less than it seems to.
#pragma once

#include "encoder/state/proof.h"
#include "validator/result/result.h"

void describe_caveats(Arena *arena, const Proof *proof, FunctionResult *result);
