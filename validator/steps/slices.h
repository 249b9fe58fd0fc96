// Cuts self-contained modules out of a record. A slice may say less than the module did, but never more: a
// function without its body is an unknown callee, and a local symbol that lacks some of its users is in
// llvm.compiler.used, as if anybody could use it. So a proof on a slice always holds, while a failure counts
// only on the widest one.
#pragma once

#include "validator/steps/record.h"

typedef enum SliceWidth {
  WIDTH_NARROW,     // the symbol, the variables that it leads to, and the bodies that the pass inlined
  WIDTH_NEIGHBOURS, // also the bodies of its callees, and the users of itself and its variables if they are
                    // local
  WIDTH_CLOSED,     // the same, repeated until nothing is added
} SliceWidth;

typedef struct SlicePair {
  const char *before, *after;
  size_t size; // of both
} SlicePair;

// The symbol before and after the pass of that moment. `located` keeps the debug locations.
SlicePair slice_step(Arena *arena, Record *record, RecordedSymbol *root, Moment moment, SliceWidth width,
                     bool located);
// The whole module, with its debug locations.
const char *slice_everything(Arena *arena, Record *record, Moment moment);
