// Integer instructions and intrinsics, with their poison and undef.
#pragma once

#include "encoder/state/executor.h"

// One lane of `op`, with the flags and the predicate of `inst`. The result is `width` bits wide.
Value integer_operation(Executor *ex, const IrInst *inst, IrOpcode op, uint32_t width, uint32_t count,
                        const Value *operands);
Value select_value(Executor *ex, const IrInst *inst, Value condition, Value then, Value otherwise);
const Value *with_overflow(Executor *ex, const IrInst *inst);
// The result of an operation that does not track undef bit by bit. The source takes one of its values;
// the target must allow for any, and for poison if the operation `may_poison`.
Value computed_value(Executor *ex, Term bits, Term poison, bool may_poison, uint32_t count,
                     const Value *operands);
