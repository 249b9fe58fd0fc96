// Small changes that make a program simpler. The result is repaired, so it is as well-defined as any other.
#pragma once

#include "fuzz/cxx/triage/traits.h"
#include "support/vec.h"

typedef enum ProgramEditKind {
  EDIT_REMOVE,         // a statement with its body
  EDIT_UNWRAP,         // a block, leaving its body
  EDIT_FORWARD,        // an assignment, with later uses of the variable replaced by its operand
  EDIT_FIELD,          // sets the byte at `place` to `value`
  EDIT_MERGE_POINTERS, // variable `place` becomes variable `value`
  EDIT_MERGE_CLASSES,
} ProgramEditKind;

typedef struct ProgramEdit {
  ProgramEditKind kind;
  size_t place;
  uint8_t value;
} ProgramEdit;

typedef VEC(ProgramEdit) Edits;

// The edits that each give a different and simpler program: those of statements, or else the finer ones.
Edits edits_list(Arena *arena, const Program *program, bool fine);
// The edits must come from one list, in its order.
void edits_apply(Program *program, const ProgramEdit *edits, size_t count);
// Every simplifying edit lowers it.
uint64_t program_cost(const Program *program);
// Takes the trait out of the program, and as little else as it can.
void program_drop_trait(Program *program, Trait trait);
