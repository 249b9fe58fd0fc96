// llvm.assume, and the promises that a proof does not use but that the target must not invent.
#pragma once

#include "encoder/state/executor.h"

void execute_assume(Executor *ex);
void assume_possible_callees(Executor *ex);
const Value *execute_invariant_start(Executor *ex);
// Ends what llvm.invariant.start has promised of a block.
void end_invariant_ranges(Executor *ex, Term block);
void require_not_invariant(Executor *ex, Pointer at, Term size);
void declare_inrange(Executor *ex, const IrInst *gep, Term address);
// For an access whose pointer comes from an inrange constant by way of registers.
void require_inrange(Executor *ex, const IrValue *pointer, uint64_t size);
