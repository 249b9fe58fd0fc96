// The attributes and the metadata that constrain one value.
#pragma once

#include "encoder/state/executor.h"

// Returns the value, poison where an attribute says so, and requires what the others promise.
const Value *apply_attributes(Executor *ex, const IrValueAttributes *attributes, const IrType *type,
                              const Value *values);
// Applies them to an intrinsic's operand. Returns where they alone make it poison.
Term spoiled_by_attributes(Executor *ex, const IrValueAttributes *attributes, const IrValue *argument);
const Value *poisoned_where(Executor *ex, const IrType *type, const Value *values, Term condition);
// With `lasting`, loads of these bytes stay harmless even after they are freed.
void require_dereferenceable(Executor *ex, Pointer at, Term size, Term when, bool lasting);
// Whether loading bytes that are in bounds is defined. It gives poison unless they are `alive`.
Term is_loadable(Encoding *enc, Pointer at, Term size, Term alive);
// LangRef: a tail call accesses neither the allocas nor the byval arguments of its caller. These are the
// blocks that the current instruction, or a call that it is inlined through, thus puts out of reach.
Blocks blocks_behind_tail_calls(Executor *ex);
// The current instruction surely accesses memory through `pointer`.
void require_tail_call_access(Executor *ex, Value pointer);

// Where `block` is plainly that of a parameter of the function that is validated, or of a global.
Term is_based_on(Executor *ex, Term block, uint32_t param);
Term is_in_global(Encoding *enc, Term block);
void require_write_permission(Executor *ex, Term block);
