// The one table of attributes: each one's name, where it may stand, what sort of thing it says, and the flags
// of ir/attributes.h that it sets. An attribute that is neither here nor a hint makes a function unsupported.
#pragma once

#include "ir/attributes.h"

#include <stddef.h>

typedef enum IrAttributePlace {
  IR_ON_FUNCTION = 1 << 0, // or on a call
  IR_ON_VALUE = 1 << 1,    // a parameter or a result
  IR_ON_ASSUME = 1 << 2,   // as an operand bundle of llvm.assume
  IR_ON_LOAD = 1 << 3,     // as metadata
} IrAttributePlace;

typedef enum IrAttributeRole {
  IR_ROLE_BEHAVIOUR, // guarantees what the function does, so a target that adds it must be shown to obey it
  IR_ROLE_VALUE,     // a value that does not satisfy it is poison, or undefined behaviour
  IR_ROLE_ABI,       // how a value is passed: caller and callee must agree
  IR_ROLE_MODE,      // chooses between meanings of the code
} IrAttributeRole;

// X(id, name, places, role, flags). The flags are IrFunctionFlag bits on a function, else IrValueFlag bits.
// An attribute without flags has arguments, which ir/load/reader/attribute_text.c reads.
// clang-format off
#define IR_ATTRIBUTES(X) \
  X(NOUNWIND,         "nounwind",              IR_ON_FUNCTION, BEHAVIOUR, IR_NOUNWIND) \
  X(WILLRETURN,       "willreturn",            IR_ON_FUNCTION, BEHAVIOUR, IR_WILLRETURN) \
  X(NORETURN,         "noreturn",              IR_ON_FUNCTION, BEHAVIOUR, IR_NORETURN) \
  X(NOFREE,           "nofree",                IR_ON_FUNCTION, BEHAVIOUR, IR_NOFREE) \
  X(NOSYNC,           "nosync",                IR_ON_FUNCTION, BEHAVIOUR, IR_NOSYNC) \
  X(NORECURSE,        "norecurse",             IR_ON_FUNCTION, BEHAVIOUR, IR_NORECURSE) \
  X(NOCALLBACK,       "nocallback",            IR_ON_FUNCTION, BEHAVIOUR, IR_NOCALLBACK) \
  X(MUSTPROGRESS,     "mustprogress",          IR_ON_FUNCTION, BEHAVIOUR, IR_MUSTPROGRESS) \
  X(SPECULATABLE,     "speculatable",          IR_ON_FUNCTION, BEHAVIOUR, IR_SPECULATABLE) \
  X(MEMORY,           "memory",                IR_ON_FUNCTION, BEHAVIOUR, 0) \
  X(BUILTIN,          "builtin",               IR_ON_FUNCTION, MODE,      IR_BUILTIN) \
  X(NOBUILTIN,        "nobuiltin",             IR_ON_FUNCTION, MODE,      IR_NOBUILTIN) \
  X(NULL_IS_VALID,    "null_pointer_is_valid", IR_ON_FUNCTION, MODE,      IR_NULL_IS_VALID) \
  X(ALLOCKIND,        "allockind",             IR_ON_FUNCTION, MODE,      IR_ALLOCATOR) \
  X(ALLOCSIZE,        "allocsize",             IR_ON_FUNCTION, MODE,      IR_ALLOCATOR) \
  \
  X(NOALIAS,          "noalias",               IR_ON_VALUE,    BEHAVIOUR, IR_NOALIAS) \
  X(RETURNED,         "returned",              IR_ON_VALUE,    BEHAVIOUR, IR_RETURNED) \
  X(WRITEONLY,        "writeonly",             IR_ON_VALUE,    BEHAVIOUR, IR_NO_READ) \
  X(READONLY,         "readonly",              IR_ON_VALUE,    BEHAVIOUR, IR_NO_WRITE) \
  X(READNONE,         "readnone",              IR_ON_VALUE,    BEHAVIOUR, IR_NO_READ | IR_NO_WRITE) \
  X(PARAM_NOFREE,     "nofree",                IR_ON_VALUE,    BEHAVIOUR, IR_PARAM_NOFREE) \
  X(DEAD_ON_UNWIND,   "dead_on_unwind",        IR_ON_VALUE,    BEHAVIOUR, IR_DEAD_ON_UNWIND) \
  X(DEAD_ON_RETURN,   "dead_on_return",        IR_ON_VALUE,    BEHAVIOUR, IR_DEAD_ON_RETURN) \
  X(DEAD_BYTES,       "dead_on_return(N)",     IR_ON_VALUE,    BEHAVIOUR, IR_DEAD_BYTES) \
  X(NOFREEOBJ,        "nofreeobj",             IR_ON_VALUE,    BEHAVIOUR, IR_NOFREEOBJ | IR_PARAM_NOFREE) \
  X(CAPTURES,         "captures",              IR_ON_VALUE,    BEHAVIOUR, 0) \
  X(NOCAPTURE,        "nocapture",             IR_ON_VALUE,    BEHAVIOUR, 0) \
  X(INITIALIZES,      "initializes",           IR_ON_VALUE,    BEHAVIOUR, 0) \
  X(BYVAL,            "byval",                 IR_ON_VALUE,    ABI,       IR_BYVAL) \
  X(SRET,             "sret",                  IR_ON_VALUE,    ABI,       IR_SRET) \
  X(ZEROEXT,          "zeroext",               IR_ON_VALUE,    ABI,       IR_ZEROEXT) \
  X(SIGNEXT,          "signext",               IR_ON_VALUE,    ABI,       IR_SIGNEXT) \
  X(INREG,            "inreg",                 IR_ON_VALUE,    ABI,       IR_INREG) \
  X(WRITABLE,         "writable",              IR_ON_VALUE,    VALUE,     IR_WRITABLE) \
  X(NOFPCLASS,        "nofpclass",             IR_ON_VALUE,    VALUE,     0) \
  X(SEPARATE_STORAGE, "separate_storage",      IR_ON_ASSUME,   VALUE,     0) \
  \
  X(RANGE,                   "range",                   IR_ON_VALUE | IR_ON_LOAD,                VALUE, 0) \
  X(NOUNDEF,                 "noundef",                 IR_ON_VALUE | IR_ON_LOAD | IR_ON_ASSUME, VALUE, IR_NOUNDEF) \
  X(NONNULL,                 "nonnull",                 IR_ON_VALUE | IR_ON_LOAD | IR_ON_ASSUME, VALUE, IR_NONNULL) \
  X(ALIGN,                   "align",                   IR_ON_VALUE | IR_ON_LOAD | IR_ON_ASSUME, VALUE, 0) \
  X(DEREFERENCEABLE,         "dereferenceable",         IR_ON_VALUE | IR_ON_LOAD | IR_ON_ASSUME, VALUE, 0) \
  X(DEREFERENCEABLE_OR_NULL, "dereferenceable_or_null", IR_ON_VALUE | IR_ON_LOAD | IR_ON_ASSUME, VALUE, 0)

typedef enum IrAttributeId {
#define X(id, name, places, role, flags) IR_ATTR_##id,
  IR_ATTRIBUTES(X)
#undef X
} IrAttributeId;

// All the flags of one role.
#define IR_FLAGS_IF(holds, flags) | ((holds) ? (flags) : 0)
enum {
#define X(id, name, places, role, flags) IR_FLAGS_IF(IR_ROLE_##role == IR_ROLE_ABI, flags)
  IR_ABI_FLAGS = 0 IR_ATTRIBUTES(X),
#undef X
#define X(id, name, places, role, flags) \
  IR_FLAGS_IF(IR_ROLE_##role == IR_ROLE_BEHAVIOUR && (places) == IR_ON_FUNCTION, flags)
  IR_FUNCTION_BEHAVIOUR_FLAGS = 0 IR_ATTRIBUTES(X),
#undef X
#define X(id, name, places, role, flags) \
  IR_FLAGS_IF(IR_ROLE_##role == IR_ROLE_BEHAVIOUR && (places) == IR_ON_VALUE, flags)
  IR_PARAM_BEHAVIOUR_FLAGS = 0 IR_ATTRIBUTES(X),
#undef X
};
#undef IR_FLAGS_IF
// clang-format on

typedef struct IrAttributeRow {
  IrAttributeId id;
  const char *name;
  uint32_t places; // IrAttributePlace bits
  IrAttributeRole role;
  uint32_t flags;
} IrAttributeRow;

// Null if no attribute of this name may stand there.
const IrAttributeRow *ir_attribute_find(IrAttributePlace place, const char *name, size_t length);
const char *ir_attribute_name(IrAttributeId id);
// The name of the table's first attribute at this place that sets one of the flags, or null.
const char *ir_flag_name(IrAttributePlace place, uint32_t flags);

// Hints steer the optimizer or the back end, and change nothing that a single thread can observe.
bool ir_attribute_is_hint(const char *name, size_t length);
// These two take the key of an attribute in quotes, "key" or "key"="value".
bool ir_string_attribute_is_hint(const char *key, size_t length);
bool ir_string_attribute_is_float_mode(const char *key, size_t length);
