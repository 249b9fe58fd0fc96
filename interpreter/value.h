// Values of the interpreter. Each has concrete bits, which give one execution that LLVM allows, and says
// which of them another allowed execution could change. So one run tells what holds in all of them.
#pragma once

#include "ir/ir.h"

#include <gmp.h>

typedef struct ConcreteMachine ConcreteMachine;
typedef struct Object Object;
typedef struct BorrowTag BorrowTag;

// A group is told apart by its number within one object.
enum {
  NO_GROUP,
  FIRST_GROUP,
  STRIPPED_GROUP,
  FIRST_LAUNDERED_GROUP,         // plus the index into ConcreteMachine.launders
  FIRST_OUTSIDE_GROUP = 1 << 30, // plus the outside's number for it
};

// All that a pointer carries besides its address. Immutable.
typedef struct Origin {
  Object *object;
  uint32_t group;
  bool guessed;       // found from a bare address, so what it is based on is not known
  bool limited;       // by inrange
  uint64_t low, high; // the addresses that inrange allows
  BorrowTag *borrow;  // the innermost parameter that it is based on
} Origin;

typedef enum Mark {
  MARK_POISON = 1 << 0,
  MARK_UNDEF = 1 << 1,        // each unknown bit is undef
  MARK_MAYBE_UNDEF = 1 << 2,  // computed from undef
  MARK_MAYBE_POISON = 1 << 3, // poison in some other execution
  MARK_CLASS_KNOWN = 1 << 4,  // every execution has a NaN here, or a nonzero integer of this sign
  MARK_AS_INTEGER = 1 << 5,   // a byte stored as an integer, or an integer that was loaded
  MARK_FOREIGN = 1 << 6,      // the outside wrote it
  MARK_ANY_UNDEF = MARK_UNDEF | MARK_MAYBE_UNDEF,
  MARK_ILL_DEFINED = MARK_ANY_UNDEF | MARK_MAYBE_POISON,
} Mark;

typedef struct Byte {
  const Origin *origin;
  uint32_t symbol;
  uint8_t value, unknown, marks;
  uint8_t rank; // its place in the value that was stored, from the least significant
} Byte;

// An integer, a float or a pointer. Aggregates and vectors are arrays of these.
typedef struct Scalar {
  uint64_t bits;
  uint64_t unknown;     // the bits that are not the same in all executions; over 64 bits, nonzero if any
  const uint64_t *wide; // over 64 bits: pairs of a word and its unknown bits; null if only `bits` is set
  const Byte *bytes;    // as loaded, while the value is only moved and its bytes are not all alike
  const Origin *origin;
  // If not 0, this is an open choice plus a known offset, and equal symbols stand for the same choice.
  // An even symbol is twice the id of the object whose address it is.
  uint32_t symbol;
  uint8_t marks;
} Scalar;

static inline uint64_t low_bits(uint32_t width) {
  return width >= 64 ? UINT64_MAX : (UINT64_C(1) << width) - 1;
}

static inline int64_t sign_extend(uint64_t bits, uint32_t width) {
  return width >= 64 ? (int64_t)bits : (int64_t)(bits << (64 - width)) >> (64 - width);
}

static inline uint32_t word_count(uint32_t width) {
  return (width + 63) / 64;
}

static inline Scalar scalar_poison(void) {
  return (Scalar){.marks = MARK_POISON};
}

static inline bool is_poison(const Scalar *value) {
  return value->marks & MARK_POISON;
}

// The same value in every execution, and not poison.
static inline bool is_certain(const Scalar *value) {
  return !value->unknown && !(value->marks & (MARK_POISON | MARK_MAYBE_POISON));
}

// The type itself, or that of a vector's elements.
static inline const IrType *lane_type(const IrType *type) {
  return type->kind == IR_VECTOR ? type->element : type;
}

uint64_t scalar_word(const Scalar *value, uint32_t index);
uint64_t scalar_unknown_word(const Scalar *value, uint32_t index);
bool scalar_same_bits(const Scalar *left, const Scalar *right, uint32_t width);
// Whether they differ in a bit that both know.
bool scalar_surely_differs(const Scalar *left, const Scalar *right, uint32_t width);
// The value as a size or an index: UINT64_MAX if it does not fit.
uint64_t scalar_saturated(const Scalar *value, uint32_t width);

Scalar scalar_from_words(ConcreteMachine *machine, const uint64_t *words, uint32_t width);
// Both numbers are taken modulo 2^width. `unknown` may be null.
Scalar scalar_from_big(ConcreteMachine *machine, const mpz_t bits, const mpz_t unknown, uint32_t width);
void scalar_to_big(mpz_t result, const Scalar *value, uint32_t width, bool is_signed);
void scalar_unknown_to_big(mpz_t result, const Scalar *value, uint32_t width);
// These bits, where another execution could have any.
Scalar scalar_opened(ConcreteMachine *machine, const Scalar *value, uint32_t width, uint8_t marks);
Scalar scalar_undef(ConcreteMachine *machine, uint32_t width);

// `bytes` has type->size entries, in memory order.
void value_to_bytes(ConcreteMachine *machine, const IrType *type, const Scalar *value, Byte *bytes);
void value_from_bytes(ConcreteMachine *machine, const IrType *type, const Byte *bytes, Scalar *value);
void value_bitcast(ConcreteMachine *machine, const IrType *from, const Scalar *value, const IrType *to,
                   Scalar *result);
