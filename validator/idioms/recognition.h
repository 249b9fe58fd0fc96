// Recognises a loop of one block whose only effect is to fill an array, to copy one, or to find the end of a
// string. docs/model.md has the rule.
#pragma once

#include "validator/idioms/progressions.h"

typedef enum IdiomKind { IDIOM_FILL, IDIOM_COPY, IDIOM_SCAN } IdiomKind;

// The lowest address that a round reads or writes.
typedef struct ElementPointer {
  const IrValue *pointer;
  uint64_t align;
} ElementPointer;

// The loop goes on while `counter` stands in this relation to `bound`.
typedef struct ExitTest {
  const IrValue *counter, *bound;
  int64_t step;
  IrIntPredicate goes_on;
  bool starts_within_bound; // a guess that the caller may set, and that is then claimed
} ExitTest;

typedef struct Idiom {
  IdiomKind kind;
  const IrBlock *loop, *entering;
  Progressions progressions;
  VEC(const IrInst *) accesses;
  ElementPointer to, from;
  int64_t stride;          // a round covers all the bytes up to the next one's
  const IrValue *byte;     // of a fill
  ExitTest test;           // of a fill or a copy
  const IrInst *measuring; // of a scan: the target's call of strlen or wcslen, set by the caller
} Idiom;

// The block must be reachable, and have these two predecessors: itself and `entering`.
bool recognise_idiom(Arena *arena, const IrBlock *loop, const IrBlock *entering, Idiom *idiom);
