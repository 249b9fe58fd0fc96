// Blocks go by their names, then by shapes that occur once, and then by their neighbours.
#include "validator/local/aligners.h"

typedef struct BlockAligner {
  Alignment *a;
  uint64_t *shapes[SIDES];
  IrBlocks matched; // the source's, in the order in which they were
} BlockAligner;

static void match_blocks(BlockAligner *aligner, const IrBlock *source, const IrBlock *target) {
  Alignment *a = aligner->a;
  if (a->other_block[SOURCE][source->index] || a->other_block[TARGET][target->index]) return;
  a->other_block[SOURCE][source->index] = target;
  a->other_block[TARGET][target->index] = source;
  PUSH(a->arena, &aligner->matched, source);
}

// What several blocks have in common tells nothing.
typedef struct KeyOwner {
  const IrBlock *block;
  uint32_t count;
} KeyOwner;

static void match_unique_blocks(BlockAligner *aligner) {
  Alignment *a = aligner->a;
  MAP(KeyOwner *) owners[SIDES] = {0};
  VEC(uint64_t) keys = {0};
  for (size_t s = 0; s < SIDES; s++) {
    const LoopNest *nest = a->sides[s].flow.nest;
    for (uint32_t at = 1; at < nest->count; at++) {
      const IrBlock *block = nest->order[at];
      const Instructions *body = &a->sides[s].body[block->index];
      uint64_t *shape = &aligner->shapes[s][block->index];
      for (size_t i = 0; i < body->count; i++) *shape = hash_mix(*shape, shape_of(body->items[i]));
      if (!has_own_name(block->name) && body->count < 3) continue;
      uint64_t key = has_own_name(block->name) ? hash_string(block->name) : *shape;
      KeyOwner *owner = MAP_ENTRY(a->arena, &owners[s], key);
      *owner = (KeyOwner){block, owner->count + 1};
      if (s == SOURCE) PUSH(a->arena, &keys, key);
    }
  }
  for (size_t i = 0; i < keys.count; i++) {
    const KeyOwner *source = MAP_GET(&owners[SOURCE], keys.items[i]),
                   *target = MAP_GET(&owners[TARGET], keys.items[i]);
    if (target && source->count == 1 && target->count == 1)
      match_blocks(aligner, source->block, target->block);
  }
}

static void match_neighbours(BlockAligner *aligner, const IrBlock *const *sources,
                             const IrBlock *const *targets, size_t count, bool needs_same_shape) {
  for (size_t i = 0; i < count; i++) {
    const IrBlock *x = sources[i], *y = targets[i];
    bool is_alike = aligner->shapes[SOURCE][x->index] == aligner->shapes[TARGET][y->index];
    if (!has_own_name(x->name) && !has_own_name(y->name) && (is_alike || !needs_same_shape))
      match_blocks(aligner, x, y);
  }
}

static void spread_from(BlockAligner *aligner, const IrBlock *source, bool needs_same_shape) {
  Alignment *a = aligner->a;
  const IrBlock *target = a->other_block[SOURCE][source->index];
  const IrInst *x = ir_terminator(source), *y = ir_terminator(target);
  if (x->op == y->op && x->block_count == y->block_count)
    match_neighbours(aligner, x->blocks, y->blocks, x->block_count, needs_same_shape);
  const IrBlocks *xs = &a->sides[SOURCE].flow.predecessors[source->index],
                 *ys = &a->sides[TARGET].flow.predecessors[target->index];
  if (xs->count == ys->count && needs_same_shape)
    match_neighbours(aligner, xs->items, ys->items, xs->count, true);
}

void align_blocks(Alignment *a) {
  BlockAligner aligner = {.a = a};
  for (size_t s = 0; s < SIDES; s++)
    aligner.shapes[s] = NEW_ARRAY(a->arena, uint64_t, a->sides[s].function->block_count);
  match_blocks(&aligner, a->sides[SOURCE].function->blocks, a->sides[TARGET].function->blocks);
  match_unique_blocks(&aligner);
  // A block that differs is matched only once all that look the same have been.
  for (size_t sure = 0, loose = 0; loose < aligner.matched.count;) {
    bool needs_same_shape = sure < aligner.matched.count;
    spread_from(&aligner, aligner.matched.items[needs_same_shape ? sure++ : loose++], needs_same_shape);
  }
}
