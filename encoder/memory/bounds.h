// Conditions on where a pointer points. Tests of one root at different constant offsets form a family,
// within which one often follows from others without a solver.
#pragma once

#include "encoder/state/executor.h"

typedef enum AddressTest { TEST_IN_BOUNDS, TEST_PROMISED, TEST_ALIGNED, TEST_NULL } AddressTest;

typedef struct TestFamily TestFamily;

typedef struct FamilyMember {
  AddressTest test;
  Term holds; // an atom or its negation
  Term block; // of the first two tests
  int64_t offset;
  uint64_t align;
  TestFamily *family;
} FamilyMember;

struct TestFamily {
  VEC(const FamilyMember *) members;
};

// In the block or just past its end.
Term in_bounds(Encoding *enc, Term block, Term address);
Term range_in_bounds(Encoding *enc, Pointer at, Term size);
Term range_promised(Encoding *enc, Pointer at, Term size);
Term is_aligned(Encoding *enc, Term address, uint64_t align);
Term is_null(Encoding *enc, Term address);
Term addresses_equal(Executor *ex, Term x, Term y);
Term address_below(Encoding *enc, Term x, Term y);
// The known block whose start plus a constant is `address`, or null.
const Block *block_at(Encoding *enc, Term address, int64_t *offset);
const FamilyMember *member_of(Encoding *enc, Term atom);
