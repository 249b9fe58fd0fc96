// A symbolic scalar, or a run of bytes in memory: parallel planes with one lane for each byte, lowest
// address first. Keeping the bytes apart lets a value that is only moved keep its provenance and poison.
#pragma once

#include "encoder/terms/term.h"

typedef enum Plane {
  PLANE_BITS,  // of a pointer: its address. In a register this and the next have the type's exact width.
  PLANE_UNDEF, // which bits are undef
  PLANE_POISON,
  PLANE_BLOCK,   // the allocation
  PLANE_GROUP,   // meaningless where the block is null or constant
  PLANE_INTEGER, // whether the byte was stored as an integer
  PLANE_COUNT,
} Plane;

// Blocks and groups are numbers. The encoder hands out those below FIRST_FOREIGN; the rest are the outside's.
enum { ID_BITS = LABEL_BITS, FIRST_FOREIGN = 1 << (ID_BITS - 1) };
enum { NULL_BLOCK, INTEGER_BLOCK }; // the second marks bytes without provenance
enum { FIRST_GROUP, STRIPPED_GROUP, FIRST_NEW_GROUP };

typedef struct Value {
  Term plane[PLANE_COUNT];
} Value;

typedef struct Pointer {
  Term address, block, group;
} Pointer;

uint32_t lane_width(Plane plane);
uint32_t byte_count(Value value);

Value integer_value(Terms *t, Term bits, Term poison);
Value pointer_value(Terms *t, Pointer pointer, Term poison);
Value undef_value(Terms *t, uint32_t width);
Value poison_value(Terms *t, uint32_t width);
Value zero_value(Terms *t, uint32_t width);

Term bits_of(Value value);
Term is_poison(Terms *t, Value value);
Term has_undef(Terms *t, Value value);
Pointer pointer_of(Terms *t, Value value);
Value with_poison(Terms *t, Value value, Term condition);

Value value_ite(Terms *t, Term condition, Value then, Value otherwise);
Value value_restrict(Terms *t, Value value, Term care);
bool value_identical(Value x, Value y);
// Where the two are the very same terms. Sufficient for equality, and it makes no new atom.
Term same_leaves(Terms *t, Term x, Term y);
Term value_same_leaves(Terms *t, Value x, Value y);

// These work on whole bytes.
Value value_slice(Terms *t, Value value, uint32_t first, uint32_t count);
Value value_join(Terms *t, uint32_t count, const Value *lowest_first);
Value value_reverse(Terms *t, Value value);
Value value_repeat(Terms *t, Value value, uint32_t times);
Value value_in_memory(Terms *t, Value value, bool as_integer);
Value value_in_register(Terms *t, Value bytes, uint32_t width);
