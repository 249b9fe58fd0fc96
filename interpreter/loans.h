// What the active calls have promised about memory: memory(...) and nofree of each function, and readonly,
// writeonly, captures, initializes and dead_on_* of each pointer parameter.
#pragma once

#include "interpreter/memory.h"

// Makes `pointer`, an argument of the new current frame, carry a loan if there is anything to check.
void loan_begin(Machine *machine, const IrValue *parameter, const IrValueAttributes *promises,
                Scalar *pointer);
// Ends the loans of the current frame. A pointer in `result` sheds those that allow a capture by return.
void loans_end(Machine *machine, Scalar *result, bool unwinding);

// Whether `inner` is `outer` or is based on it.
bool loan_is_within(const Loan *inner, const Loan *outer);
const Loan *loan_innermost_noalias(const Loan *loan);
// The IrCapture bits that the active loans of this pointer rule out.
uint8_t loans_uncaptured(const Origin *origin);

// The promise that such a use of the pointer would break now, or null.
const char *loans_forbid_access(const Machine *machine, const Origin *origin, bool write);
const char *loans_forbid_free(const Machine *machine, const Origin *origin);
// The IrEffect bits that some active call rules out.
uint8_t loans_forbidden_effects(const Machine *machine);

bool loans_check_access(Machine *machine, const Access *access);
bool loans_check_free(Machine *machine, const Origin *origin);
void loans_note_write(Machine *machine, const Origin *origin, uint64_t address, uint64_t size);
// Turns into poison the bytes read that `initializes` or a write-only promise hides.
void loans_hide_unwritten(Machine *machine, const Access *access, Byte *bytes);
