// Which field of the target is which of the source, after GlobalOpt has split or shrunk a variable. Any
// one-to-one choice of fields that start alike is sound, since all functions are then compared under it.
#pragma once

#include "ir/ir.h"

typedef struct FieldMatch {
  const IrGlobal *variable; // the source's
  const IrField *source;    // null if the field has no partner
  bool is_flag; // each side has two values of its own, and holds its initial one when the other does
} FieldMatch;

// The field may be of either module.
FieldMatch match_field(const IrModule *source, const IrModule *target, const IrGlobal *variable,
                       const IrField *field);
// Null if none starts there.
const IrField *ir_field_at(const IrGlobal *variable, uint64_t offset);
// The source's variable that the target's seems to be split from, or null.
const IrGlobal *whole_variable(const IrModule *source, const IrModule *target, const IrGlobal *part);

// Whether a load may get something else than the initial value or what was stored just before it.
static inline bool ir_field_keeps_state(const IrField *field) {
  return field->is_read && (field->varies || field->stored);
}
