// Readable names for what a recorded run deals with. The strings live in the recorder's arena.
#pragma once

#include "validator/replay/lockstep.h"

// Outside objects are "A", "B" and so on; the others are named as in the IR.
const char *name_object(Lockstep *lockstep, SideId side, Object *object);
// Such as "A+8".
const char *name_place(Lockstep *lockstep, SideId side, Object *object, uint64_t offset);
// Such as "the stripped group"; null if the pointer has none.
const char *name_group(Lockstep *lockstep, SideId side, const Origin *origin);
// Such as "-1", "poison" or "&A+8".
const char *name_value(Lockstep *lockstep, SideId side, const IrType *type, const Scalar *value);
// The same, and the group of a pointer unless it is the object's first.
const char *name_value_in_group(Lockstep *lockstep, SideId side, const IrType *type, const Scalar *value);
// Of the call at which a side has stopped, such as "@f".
// Null unless the run calls this address through a pointer.
const char *name_function_at(Lockstep *lockstep, uint64_t address);
const char *name_callee(Lockstep *lockstep, SideId side);
// Such as "line 7".
const char *name_line(Lockstep *lockstep, const IrInst *inst);
