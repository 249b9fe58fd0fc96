// An effect summary: all that is known about a call, from its own attributes, its callee's, and the C and C++
// libraries.
#pragma once

#include "encoder/state/executor.h"

// For the current call, which goes to `callee` (null if unknown). A callee that stays `opaque` also has
// the attributes of its definition in the target; if they are new, the proof relies on that function's.
const IrAttributes *summary_of_call(Executor *ex, const IrFunction *callee, bool opaque);
// A function's attributes, with all that they imply.
const IrAttributes *declared_summary(Arena *arena, const IrFunction *function);

// For building a summary: it starts as a copy, and ends with what follows for the current call.
IrAttributes *copy_attributes(Arena *arena, const IrAttributes *from);
void add_attributes(IrAttributes *summary, const IrAttributes *from);
void add_value_attributes(IrValueAttributes *into, const IrValueAttributes *from);
void complete_summary(const Executor *ex, IrAttributes *summary);

// What `strong` promises about behaviour and `weak` does not. Promises about values are left out, since
// they are checked on the values.
IrAttributes summary_beyond(Arena *arena, const IrAttributes *strong, const IrAttributes *weak);
// The name of one such promise, or null.
const char *first_attribute(const IrAttributes *summary);
// Such a call is a function of its arguments and of memory, and not an event.
bool is_pure(const IrAttributes *summary);
