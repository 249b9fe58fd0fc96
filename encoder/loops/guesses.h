// What the attempts so far have found out about each loop. It outlives an attempt, so it holds no terms.
#pragma once

#include "encoder/memory/blocks.h"

// What a round does to a local from before the loop.
typedef enum LocalUse { LOCAL_SHARED = 1, LOCAL_WRITTEN = 2, LOCAL_ESCAPES = 4, LOCAL_RESTARTS = 8 } LocalUse;
// Which parts of a carried pointer differ from round to round, besides its address.
// Above these come the bits of the parameters that it may come to be based on.
typedef enum SlotVariation { VARIES_BLOCK = 1, VARIES_GROUP = 2 } SlotVariation;
enum { VARIATION_BITS = 2 };

// Of one execution of a loop of the source. It starts as "nothing", and only grows.
typedef struct LoopEffects {
  uint8_t effects; // IrEffect bits
  bool frees;
  Map locals;     // LocalUse bits, by Block.origin
  Map variations; // by slot
  MAP(Conjecture *) invariants;
} LoopEffects;

// Of one loop of the target, where it follows one of the source.
typedef struct RelationGuesses {
  MAP(Conjecture *) by_slot;
  Map parameters; // by slot: those that a round gives it, and not the source's value
  Map own_locals; // those that the target alone writes, by Block.origin
} RelationGuesses;

LoopEffects *loop_effects(Encoding *enc, uint64_t source_loop);
RelationGuesses *relation_guesses(Encoding *enc, uint64_t source_loop, uint64_t target_loop);
Conjecture *slot_conjecture(Encoding *enc, RelationGuesses *guesses, size_t slot);
Conjecture *invariant_conjecture(Encoding *enc, LoopEffects *effects, uint64_t number);
// Adds bits to an entry of one of these maps. If that is news, the proof must start again.
void learn_bits(Encoding *enc, Map *map, uint64_t key, uint64_t bits);
