#include "encoder/refine/placement.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/refine/refinement.h"
#include "encoder/state/constraints.h"

typedef struct AlignedBlock {
  const Block *block;
  uint64_t align;
} AlignedBlock;

typedef struct Placement {
  VEC(AlignedBlock) aligned;
} Placement;

void place_aligned(Encoding *enc, const Block *block, uint64_t align) {
  Placement *placement = ON_DEMAND(enc->arena, enc->refinement->placement);
  PUSH(enc->arena, &placement->aligned, (AlignedBlock){block, align});
}

void add_placement_axioms(Encoding *enc) {
  const Placement *placement = enc->refinement->placement;
  for (size_t i = 0; placement && i < placement->aligned.count; i++)
    add_axiom(enc,
              is_aligned(enc, placement->aligned.items[i].block->start, placement->aligned.items[i].align));
}
