// A pointer that crosses a cut point gets a block of its own, which hides the parameter that it is based on.
#pragma once

#include "encoder/state/executor.h"

void note_carried_pointer(Executor *ex, Value pointer, uint64_t parameters);
// The target goes on with this pointer in place of its own, which may be based on further parameters.
void add_carried_parameters(Executor *ex, Value pointer, uint64_t parameters);
// The parameter_bit of each parameter that a pointer with this block may be based on.
uint64_t parameters_behind(Executor *ex, Term block);
// Where the pointer has crossed a cut point, and may be based on that parameter.
Term may_hide_parameter(Executor *ex, Term block, uint32_t param);
