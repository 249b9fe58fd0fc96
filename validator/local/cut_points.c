#include "validator/local/cut_points.h"

#include "validator/local/locals.h"

#include <assert.h>

static bool is_replacement(const Alignment *a, const Instructions *sources, const IrInst *target) {
  for (size_t i = 0; i < sources->count; i++)
    if (a->replacement[sources->items[i]->result->index] == target->result &&
        sources->items[i]->op == target->op)
      return true;
  return false;
}

// A new phi has to be explained by the code before it.
static bool can_be_cut(const Alignment *a, const IrBlock *source) {
  const IrBlock *target = a->other_block[SOURCE][source->index];
  if (!target) return false;
  const Instructions *xs = &a->sides[SOURCE].arriving[source->index],
                     *ys = &a->sides[TARGET].arriving[target->index];
  for (size_t i = 0; i < ys->count; i++)
    if (!is_replacement(a, xs, ys->items[i])) return false;
  bool source_lands = xs->count && xs->items[xs->count - 1]->op == IR_LANDINGPAD;
  return source_lands == (ys->count && ys->items[ys->count - 1]->op == IR_LANDINGPAD);
}

Partition partition_start(Arena *arena, const Alignment *alignment) {
  const IrFunction *source = alignment->sides[SOURCE].function;
  Partition partition = {
      .alignment = alignment, .arena = arena, .is_cut = NEW_ARRAY(arena, bool, source->block_count)};
  for (uint32_t i = 0; i < source->block_count; i++)
    partition.is_cut[i] = can_be_cut(alignment, &source->blocks[i]);
  return partition;
}

typedef struct Cutter {
  Partition *partition;
  const IrBlock **entry[SIDES]; // of each block's region, on that block's side
  bool has_dropped;
} Cutter;

static const IrBlock *in_source(const Partition *partition, size_t side, const IrBlock *block) {
  return side == SOURCE ? block : partition->alignment->other_block[TARGET][block->index];
}

static void find_entries(Cutter *cutter, size_t side) {
  const Partition *partition = cutter->partition;
  const ControlFlow *flow = &partition->alignment->sides[side].flow;
  for (uint32_t at = 0; at < flow->nest->count; at++) {
    const IrBlock *block = flow->nest->order[at], *source = in_source(partition, side, block);
    bool is_cut = at == 0 || (source && partition->is_cut[source->index]);
    cutter->entry[side][block->index] =
        is_cut ? block : cutter->entry[side][flow->dominator[block->index]->index];
  }
}

// Drops the cut point of this region, and returns the entry of the region above it.
static const IrBlock *merge_upwards(Cutter *cutter, size_t side, const IrBlock *entry) {
  assert(entry->index != 0);
  cutter->partition->is_cut[in_source(cutter->partition, side, entry)->index] = false;
  cutter->has_dropped = true;
  return cutter->entry[side][cutter->partition->alignment->sides[side].flow.dominator[entry->index]->index];
}

// Returns the entry of the one region that both blocks will be in.
static const IrBlock *join_regions(Cutter *cutter, size_t side, const IrBlock *x, const IrBlock *y) {
  const uint32_t *position = cutter->partition->alignment->sides[side].flow.nest->position;
  x = cutter->entry[side][x->index];
  y = cutter->entry[side][y->index];
  while (x != y) {
    if (position[x->index] > position[y->index])
      x = merge_upwards(cutter, side, x);
    else
      y = merge_upwards(cutter, side, y);
  }
  return x;
}

static void close_side_entries(Cutter *cutter, size_t side) {
  const ControlFlow *flow = &cutter->partition->alignment->sides[side].flow;
  for (uint32_t at = 1; at < flow->nest->count; at++) {
    const IrBlock *block = flow->nest->order[at];
    const IrBlocks *from = &flow->predecessors[block->index];
    for (size_t i = 0; cutter->entry[side][block->index] != block && i < from->count; i++)
      join_regions(cutter, side, block, from->items[i]);
  }
}

// Nothing relates the contents of an alloca that only one side has, so they must not cross a cut point.
static void enclose_alloca(Cutter *cutter, size_t side, const IrValue *slot) {
  const LocalSide *function = &cutter->partition->alignment->sides[side];
  const SlotHistory *history = slot_history(cutter->partition->alignment, side, slot);
  if (!history->users.count) return;
  const IrBlock *entry = history->users.items[0];
  for (size_t i = 0; i < history->users.count; i++)
    entry = join_regions(cutter, side, entry, history->users.items[i]);
  if (function->flow.outer_loop[entry->index] && history->may_be_alive[entry->index])
    merge_upwards(cutter, side, entry);
}

static void collect_exits(Partition *partition, size_t side, const IrBlock *block) {
  Region *region = partition->region_of[side][block->index];
  const IrInst *exit = ir_terminator(block);
  for (uint32_t i = 0; i < exit->block_count; i++) {
    const IrBlock *to = in_source(partition, side, exit->blocks[i]);
    if (to && partition->is_cut[to->index] && !has_block(&region->exits[side], to))
      PUSH(partition->arena, &region->exits[side], to);
  }
}

static void collect_regions(const Cutter *cutter) {
  Partition *partition = cutter->partition;
  partition->regions.count = 0;
  for (size_t side = 0; side < SIDES; side++) {
    const LocalSide *function = &partition->alignment->sides[side];
    partition->region_of[side] = NEW_ARRAY(partition->arena, Region *, function->function->block_count);
    for (uint32_t at = 0; at < function->flow.nest->count; at++) {
      const IrBlock *block = function->flow.nest->order[at];
      const IrBlock *entry = in_source(partition, side, cutter->entry[side][block->index]);
      Region **region = &partition->region_of[SOURCE][entry->index];
      if (!*region) {
        (*region = NEW(partition->arena, Region))->entry = entry;
        PUSH(partition->arena, &partition->regions, *region);
      }
      partition->region_of[side][block->index] = *region;
      PUSH(partition->arena, &(*region)->blocks[side], block);
      collect_exits(partition, side, block);
    }
  }
}

void form_regions(Partition *partition) {
  const Alignment *a = partition->alignment;
  Cutter cutter = {.partition = partition};
  partition->is_cut[0] = true;
  for (size_t side = 0; side < SIDES; side++)
    cutter.entry[side] = NEW_ARRAY(partition->arena, const IrBlock *, a->sides[side].function->block_count);
  do {
    cutter.has_dropped = false;
    for (size_t side = 0; side < SIDES; side++) {
      find_entries(&cutter, side);
      close_side_entries(&cutter, side);
      const Instructions *allocas = &a->sides[side].allocas;
      for (size_t i = 0; i < allocas->count; i++)
        if (!a->other_value[side][allocas->items[i]->result->index])
          enclose_alloca(&cutter, side, allocas->items[i]->result);
    }
  } while (cutter.has_dropped);
  collect_regions(&cutter);
}
