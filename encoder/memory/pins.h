// Tagged accesses. One uninterpreted array stands for all that anybody pins in groups that the outside can
// reach. The source agrees with it by assumption and the target must by proof, so the target adds no pin.
#pragma once

#include "encoder/state/executor.h"

struct Pin {
  const IrInst *inst;
  size_t facts; // how many there were before it
  Term guard, clock, alive;
  Term row; // lifetime, group and block
  Term block, group, address;
  Value bytes, forwarded; // as this access has them, and as the first access of the same place had
  bool is_pointer;
  Term copied;           // of the target's: the paths on which the source makes this very pin
  Term mirrored, mirror; // and those on which it pins the same bytes in any row, with that row
};

// Pins `bytes` at `at`, where the block is `alive`. Returns them as an earlier access of the same group
// spelled them, which is the spelling that LLVM forwards.
Value pin_bytes(Executor *ex, Pointer at, Value bytes, bool is_pointer, Term alive);
bool may_have_pins_in(const Executor *ex, const Block *local);
// The promise of !invariant.load. Returns the bytes as they were at the entry.
Value load_invariant(Executor *ex, Pointer at, Value bytes, Term alive);

// What the rest of the program pins in the same place and group.
Value pinned_by_context(Encoding *enc, const Pin *pin);
// Where the two pins are plainly of the same bytes in the same group.
Term same_key(Terms *t, const Pin *x, const Pin *y);
// Pointers compare with their provenance, integers by value, and poison equals only poison.
Term equal_exactly(Encoding *enc, Value x, Value y, bool as_pointers);
