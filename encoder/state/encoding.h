// One attempt at a proof, which every part of the encoder works within.
#pragma once

#include "encoder/state/proof.h"
#include "encoder/state/value.h"

typedef struct Encoding {
  Terms *t;
  Arena *arena;
  uint32_t pointer_bits;
  bool big_endian;
  bool names_errno; // either function does
  const ProofOptions *options;
  Proof *proof;
  Arena *proof_arena; // outlives `arena`
  jmp_buf escape;

  // Each of these is private to the file that defines it.
  struct SymbolTable *symbols;         // state/symbols.c
  struct ConstraintStore *constraints; // state/constraints.c
  struct BlockTable *blocks;           // memory/blocks.c
  struct TestFamilies *families;       // memory/bounds.c
  struct EventLog *events;             // memory/events.c
  struct History *history;             // memory/history.c
  struct LoadCache *loads;             // memory/load.c
  struct ParameterCopies *copies;      // memory/noalias_params.c
  struct OutsideValues *outside;       // memory/outside.c
  struct LoopNests *nests;             // execute/functions.c
  struct CutLoops *loops;              // loops/source_loops.c
  struct Refinement *refinement;       // refine/
} Encoding;

// Ends the proof. The reason names what cannot be encoded.
__attribute__((format(printf, 3, 4))) _Noreturn void give_up(Encoding *enc, ProofStatus status,
                                                             const char *format, ...);
// Turns the bytes of a scalar, least significant first, into those in memory, and back.
Value in_byte_order(const Encoding *enc, Value bytes);
// Adds a name, once, to one of the proof's lists.
void note_name(Encoding *enc, Strings *names, const char *name);
