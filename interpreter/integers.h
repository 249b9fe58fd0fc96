// Integer instructions and intrinsics, on one lane of any width.
#pragma once

#include "interpreter/machine.h"

typedef struct IntegerOp {
  IrOpcode op;
  uint32_t flags; // IrFlag bits; IR_NSW also stands for the last argument of abs, ctlz and cttz
  uint32_t width, result_width;
  const Scalar *operands[3]; // unused ones are null
} IntegerOp;

// Arithmetic, logic, casts between integers, and the intrinsics that give one integer.
Scalar integer_operate(ConcreteMachine *machine, const IntegerOp *given);
Scalar integer_binary(ConcreteMachine *machine, IrOpcode op, uint32_t width, const Scalar *left,
                      const Scalar *right);
// Truncates or zero-extends.
Scalar integer_resize(ConcreteMachine *machine, const Scalar *value, uint32_t width, uint32_t result_width);
// The value and the flag of llvm.*.with.overflow.
void integer_with_overflow(ConcreteMachine *machine, const IntegerOp *op, Scalar *value, Scalar *overflow);

// The result for the operands' concrete bits, in GMP. Returns false for poison.
bool integer_exact(const IntegerOp *op, mpz_t result);
// Says what is unknown about `result`, the concrete result of `op`.
Scalar integer_spread_unknown(ConcreteMachine *machine, const IntegerOp *op, const Scalar *result);
// The marks of a result that depends on `operand` in a way that is not tracked exactly.
uint8_t inherited_marks(const Scalar *operand);
// The concrete bits that this use of a value takes: a machine that rolls dice picks its undef bits afresh.
Scalar integer_use(ConcreteMachine *machine, const Scalar *value, uint32_t width);

// icmp, of integers or pointers.
Scalar integer_compare(ConcreteMachine *machine, IrIntPredicate predicate, uint32_t flags, uint32_t width,
                       const Scalar *left, const Scalar *right);
