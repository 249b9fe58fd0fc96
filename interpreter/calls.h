// Calls, returns and unwinding. At STOP_CALL the host does one of call_enter, call_return and call_throw,
// after which the machine can run on, unless it has failed or left its outermost function.
#pragma once

#include "interpreter/machine.h"

// Begins a function on a machine that is in none. There is one array of scalars for each parameter.
void call_start(ConcreteMachine *machine, const IrFunction *function, const Scalar *const *arguments);

void call_enter(ConcreteMachine *machine, const IrFunction *body);
// `result` is null for zeros.
void call_return(ConcreteMachine *machine, const Scalar *result);
void call_throw(ConcreteMachine *machine, Exception *exception);

// For a callee that is not entered: checks the reads that copy its byval arguments.
void call_read_byval_arguments(ConcreteMachine *machine);
// Whether the current call, or one around it, is a tail call by the function whose stack holds `object`.
bool call_spares(const ConcreteMachine *machine, const Object *object);

// Holds the call to the attributes of another declaration of its callee too.
void call_add_declaration(ConcreteMachine *machine, const IrFunction *declaration);
// Whether the call passes and expects the types that the function has.
bool call_fits(const IrInst *call, const IrFunction *function);
uint32_t call_flags(const ConcreteCall *call);
uint8_t call_forbidden(const ConcreteCall *call);
IrValueAttributes call_parameter(const ConcreteCall *call, uint32_t index);
IrValueAttributes call_result(const ConcreteCall *call);
// Whether a catch or a filter in some active function would take the exception.
bool call_has_handler(ConcreteMachine *machine, const Exception *exception);

// For the machine: a call or invoke, ret and resume.
void call_begin(ConcreteMachine *machine, const IrInst *inst);
void call_leave(ConcreteMachine *machine, const Scalar *value);
void call_resume(ConcreteMachine *machine, const Scalar *pointer);
