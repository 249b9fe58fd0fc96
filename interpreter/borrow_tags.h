// Checks the attributes that restrict how the active calls use memory: memory(...) and nofree of each
// function, and readonly, writeonly, captures, initializes and dead_on_* of each pointer parameter. Such an
// attribute binds every pointer derived from its parameter, so each pointer records the parameters that it
// came through. As in Rust's Stacked Borrows, that record is called a borrow tag. It has nothing to do with a
// tagged access, which is one with !invariant.group.
#pragma once

#include "interpreter/memory.h"

// Makes `pointer`, an argument of the new current frame, carry a borrow tag if there is anything to check.
void borrow_begin(ConcreteMachine *machine, const IrValue *parameter, const IrValueAttributes *attributes,
                  Scalar *pointer);
// Ends the borrow tags of the current frame. A pointer in `result` sheds those that allow a capture by
// return.
void borrows_end(ConcreteMachine *machine, Scalar *result, bool unwinding);

// Whether `inner` is `outer` or is based on it.
bool borrow_is_within(const BorrowTag *inner, const BorrowTag *outer);
const BorrowTag *borrow_innermost_noalias(const BorrowTag *borrow);
// The IrCapture bits that the active borrow tags of this pointer rule out.
uint8_t borrows_uncaptured(const Origin *origin);

// The attribute that such a use of the pointer would break now, or null.
const char *borrows_forbid_access(const ConcreteMachine *machine, const Origin *origin, bool write);
const char *borrows_forbid_free(const ConcreteMachine *machine, const Origin *origin);
// The IrEffect bits that some active call rules out.
uint8_t borrows_forbidden_effects(const ConcreteMachine *machine);

bool borrows_check_access(ConcreteMachine *machine, const ConcreteAccess *access);
bool borrows_check_free(ConcreteMachine *machine, const Origin *origin);
// A comparison captures an address only if its result gets out, which is sure only where it is returned.
void borrows_check_returned_comparison(ConcreteMachine *machine, const IrInst *ret);
void borrows_note_write(ConcreteMachine *machine, const Origin *origin, uint64_t address, uint64_t size);
// Turns into poison the bytes read that `initializes` or `writeonly` hides.
void borrows_hide_unwritten(ConcreteMachine *machine, const ConcreteAccess *access, Byte *bytes);
