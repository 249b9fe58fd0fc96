#include "encoder/loops/guesses.h"

typedef struct LoopGuesses {
  MAP(LoopEffects *) effects;
  MAP(RelationGuesses *) relations;
} LoopGuesses;

static LoopGuesses *loop_guesses(Encoding *enc) {
  return ON_DEMAND(enc->proof_arena, enc->options->induction->guesses);
}

LoopEffects *loop_effects(Encoding *enc, uint64_t source_loop) {
  return MAP_ENTRY(enc->proof_arena, &loop_guesses(enc)->effects, source_loop);
}

RelationGuesses *relation_guesses(Encoding *enc, uint64_t source_loop, uint64_t target_loop) {
  return MAP_ENTRY(enc->proof_arena, &loop_guesses(enc)->relations, hash_mix(source_loop, target_loop));
}

Conjecture *slot_conjecture(Encoding *enc, RelationGuesses *guesses, size_t slot) {
  return MAP_ENTRY(enc->proof_arena, &guesses->by_slot, slot);
}

Conjecture *invariant_conjecture(Encoding *enc, LoopEffects *effects, uint64_t number) {
  return MAP_ENTRY(enc->proof_arena, &effects->invariants, number);
}

void learn_bits(Encoding *enc, Map *map, uint64_t key, uint64_t bits) {
  uint64_t known = map_get(map, key);
  if (!(bits & ~known)) return;
  map_put(enc->proof_arena, map, key, known | bits);
  enc->proof->revised = true;
}
