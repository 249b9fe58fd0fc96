// Whether parts of two functions are the same. The two may be of different modules, which have been matched.
#pragma once

#include "ir/ir.h"

typedef struct IrComparison {
  const void *context;
  bool (*same_global)(const void *context, const IrGlobal *source, const IrGlobal *target);
  bool (*same_scope)(const void *context, IrScope source, IrScope target);
} IrComparison;

// A number, zero, undef or poison.
bool ir_same_literal(const IrValue *x, const IrValue *y);
bool ir_same_constant(const IrComparison *comparison, const IrValue *source, const IrValue *target);
// All but the blocks, and the values that ir_uses lists. Of those there are equally many.
bool ir_same_operation(const IrComparison *comparison, const IrInst *source, const IrInst *target);
// The attributes of the two functions, and of their parameters and results.
bool ir_same_promises(const IrFunction *source, const IrFunction *target);
