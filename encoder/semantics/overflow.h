// Addition, subtraction and multiplication, and when they overflow. A constant operand gives a plain range
// test, the same for every way to spell the operation.
#pragma once

#include "encoder/terms/term.h"
#include "ir/opcodes.h"

Term wrapping(Terms *t, IrOpcode op, Term x, Term y);
Term overflows(Terms *t, IrOpcode op, bool is_signed, Term x, Term y);
