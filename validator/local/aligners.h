// The steps of align_functions, in their order.
#pragma once

#include "validator/local/alignment.h"

void align_blocks(Alignment *a);
void align_values(Alignment *a);
void align_scopes(Alignment *a);

// A hash that leaves out what passes often change, such as flags, and all that depends on other instructions.
uint64_t shape_of(const IrInst *inst);
