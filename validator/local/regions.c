#include "validator/local/regions.h"

#include "validator/local/cut_points.h"

bool has_block(const IrBlocks *blocks, const IrBlock *block) {
  for (size_t i = 0; i < blocks->count; i++)
    if (blocks->items[i] == block) return true;
  return false;
}

static bool is_arriving(const IrInst *inst) {
  return inst && (inst->op == IR_PHI || inst->op == IR_LANDINGPAD);
}

bool arrives_at_cut(const Partition *partition, const IrValue *value) {
  return is_arriving(definition_of(value)) && partition->is_cut[value->inst->block->index];
}

const IrValue *established(const Partition *partition, const IrValue *value) {
  const IrInst *inst = definition_of(value);
  bool is_checked = !inst || arrives_at_cut(partition, value) || partition->is_used_outside[value->index] ||
                    !partition->region_of[SOURCE][inst->block->index]->is_changed;
  return is_checked ? partition->related[value->index] : NULL;
}

// Each region computes the addresses within its allocas for itself, so it needs their indices too.
static void mark_uses(Partition *partition, const IrInst *inst, IrUses *uses) {
  const LocalSide *source = &partition->alignment->sides[SOURCE];
  bool is_recomputed =
      inst->result && root_of(source, inst->result) && partition->is_used_outside[inst->result->index];
  resolved_uses(partition->arena, source, inst, uses);
  for (size_t i = 0; i < uses->count; i++) {
    const IrInst *definition = definition_of(uses->items[i]);
    const IrBlock *user = inst->op == IR_PHI ? inst->blocks[i] : inst->block;
    if (!definition || !ir_is_reachable(&source->flow, user)) continue;
    if (is_recomputed ||
        partition->region_of[SOURCE][user->index] != partition->region_of[SOURCE][definition->block->index])
      partition->is_used_outside[definition->result->index] = true;
  }
}

static void find_outside_uses(Partition *partition) {
  const LocalSide *source = &partition->alignment->sides[SOURCE];
  const LoopNest *nest = source->flow.nest;
  IrUses uses = {0};
  for (uint32_t at = 0; at < nest->count; at++) {
    const Instructions *arriving = &source->arriving[nest->order[at]->index];
    for (size_t i = 0; i < arriving->count; i++) mark_uses(partition, arriving->items[i], &uses);
  }
  for (uint32_t at = nest->count; at-- > 0;) {
    const Instructions *body = &source->body[nest->order[at]->index];
    for (size_t i = body->count; i-- > 0;) mark_uses(partition, body->items[i], &uses);
  }
}

static bool is_available_at_exits(const Partition *partition, const Region *region, const IrValue *ours,
                                  const IrValue *theirs) {
  const Alignment *a = partition->alignment;
  for (size_t i = 0; i < region->exits[TARGET].count; i++) {
    const IrBlock *exit = region->exits[TARGET].items[i];
    if (ir_is_available(&a->sides[SOURCE].flow, ours, exit) &&
        !ir_is_available(&a->sides[TARGET].flow, theirs, a->other_block[SOURCE][exit->index]))
      return false;
  }
  return true;
}

// The target must have its value by the time that the source's leaves its region, and must not compute it
// anew while the source's is still in use.
static bool can_relate(const Partition *partition, const IrComparison *comparison, const IrValue *ours,
                       const IrValue *theirs) {
  const Alignment *a = partition->alignment;
  if (theirs->kind != IR_REGISTER) return theirs->kind < IR_ADDRESS;
  const IrValue *root = root_of(&a->sides[TARGET], theirs);
  if (root && (!a->other_value[TARGET][root->index] || (theirs->inst && !root_of(&a->sides[SOURCE], ours))))
    return false;
  const IrInst *x = definition_of(ours), *y = definition_of(theirs);
  if (!x || !y) return !y;
  const Region *region = partition->region_of[SOURCE][x->block->index],
               *other = partition->region_of[TARGET][y->block->index];
  const IrBlock *target_entry = region->blocks[TARGET].items[0];
  if (region != other)
    return ir_dominates(&a->sides[SOURCE].flow, other->entry, region->entry) &&
           ir_is_available(&a->sides[TARGET].flow, theirs, target_entry);
  if (arrives_at_cut(partition, ours))
    return y->block == target_entry && x->op == y->op &&
           (x->op == IR_PHI ? x->flags == y->flags : ir_same_operation(comparison, x, y));
  return !partition->is_used_outside[ours->index] || is_available_at_exits(partition, region, ours, theirs);
}

typedef struct RegionComparison {
  const Partition *partition;
  const IrComparison *comparison;
  IrUses uses[SIDES];
} RegionComparison;

static bool corresponds(const RegionComparison *c, const IrValue *ours, const IrValue *theirs) {
  if (ours->kind != IR_REGISTER) return ir_same_constant(c->comparison, ours, theirs);
  const IrValue *related = c->partition->related[ours->index];
  return related && (related == theirs || (related->kind != IR_REGISTER && ir_same_literal(related, theirs)));
}

static bool is_same_instruction(RegionComparison *c, const IrInst *x, const IrInst *y) {
  const Alignment *a = c->partition->alignment;
  if (!ir_same_operation(c->comparison, x, y) ||
      (x->result && c->partition->related[x->result->index] != y->result))
    return false;
  resolved_uses(c->partition->arena, &a->sides[SOURCE], x, &c->uses[SOURCE]);
  resolved_uses(c->partition->arena, &a->sides[TARGET], y, &c->uses[TARGET]);
  for (size_t i = 0; i < c->uses[SOURCE].count; i++)
    if (!corresponds(c, c->uses[SOURCE].items[i], c->uses[TARGET].items[i])) return false;
  return true;
}

static bool is_same_edge(const RegionComparison *c, const IrInst *x, const IrInst *y, uint32_t edge) {
  const Alignment *a = c->partition->alignment;
  const IrBlock *to = x->blocks[edge];
  if (a->other_block[SOURCE][to->index] != y->blocks[edge] || !c->partition->is_cut[to->index]) return false;
  const Instructions *arriving = &a->sides[SOURCE].arriving[to->index];
  for (size_t i = 0; i < arriving->count; i++) {
    const IrInst *phi = arriving->items[i];
    const IrValue *related = c->partition->related[phi->result->index];
    if (phi->op == IR_LANDINGPAD && !related) return false;
    if (phi->op == IR_LANDINGPAD || !related) continue;
    if (definition_of(related) && related->inst->block == y->blocks[edge])
      related = incoming_value(&a->sides[TARGET], related->inst, y->block);
    if (!corresponds(c, incoming_value(&a->sides[SOURCE], phi, x->block), related)) return false;
  }
  return true;
}

static bool is_unchanged(RegionComparison *c, const Region *region) {
  const Alignment *a = c->partition->alignment;
  if (region->blocks[SOURCE].count > 1 || region->blocks[TARGET].count > 1) return false;
  const Instructions *xs = &a->sides[SOURCE].body[region->entry->index],
                     *ys = &a->sides[TARGET].body[region->blocks[TARGET].items[0]->index];
  if (xs->count != ys->count) return false;
  for (size_t i = 0; i < xs->count; i++)
    if (!is_same_instruction(c, xs->items[i], ys->items[i])) return false;
  const IrInst *x = xs->items[xs->count - 1], *y = ys->items[ys->count - 1];
  for (uint32_t edge = 0; edge < x->block_count; edge++)
    if (!is_same_edge(c, x, y, edge)) return false;
  for (size_t i = 0; i < xs->count; i++)
    if (ys->items[i]->result) c->partition->original[ys->items[i]->result->index] = xs->items[i];
  return true;
}

// Calls `visit` for each parameter of the source, and for each result in a reachable block.
static void visit_source_values(Partition *partition, const IrComparison *comparison,
                                void (*visit)(Partition *, const IrComparison *, const IrValue *)) {
  const LocalSide *source = &partition->alignment->sides[SOURCE];
  for (uint32_t i = 0; i < source->function->param_count; i++)
    visit(partition, comparison, &source->function->params[i]);
  for (uint32_t at = 0; at < source->flow.nest->count; at++)
    for (const IrInst *inst = source->flow.nest->order[at]->insts;
         inst <= ir_terminator(source->flow.nest->order[at]); inst++)
      if (inst->result) visit(partition, comparison, inst->result);
}

static void relate(Partition *partition, const IrComparison *comparison, const IrValue *ours) {
  const IrValue *theirs = partition->alignment->replacement[ours->index];
  if (theirs && can_relate(partition, comparison, ours, theirs)) partition->related[ours->index] = theirs;
}

static void share(Partition *partition, const IrComparison *unused, const IrValue *ours) {
  (void)unused;
  const IrValue *theirs = established(partition, ours);
  if (theirs && theirs->kind == IR_REGISTER) partition->is_shared[theirs->index] = true;
}

// Whether an exception lands depends on the clauses, so both sides must have the same at a cut point.
static void uncut_changed_pads(Partition *partition, const IrComparison *comparison) {
  const Alignment *a = partition->alignment;
  for (uint32_t i = 0; i < a->sides[SOURCE].function->block_count; i++) {
    const Instructions *xs = &a->sides[SOURCE].arriving[i];
    if (!partition->is_cut[i] || !xs->count || xs->items[xs->count - 1]->op != IR_LANDINGPAD) continue;
    const IrInst *pad = xs->items[xs->count - 1];
    partition->is_cut[i] = ir_same_operation(comparison, pad, a->replacement[pad->result->index]->inst);
  }
}

void partition_settle(Partition *partition, const IrComparison *comparison) {
  Arena *arena = partition->arena;
  const LocalSide *sides = partition->alignment->sides;
  uncut_changed_pads(partition, comparison);
  form_regions(partition);
  partition->related = NEW_ARRAY(arena, const IrValue *, sides[SOURCE].function->register_count);
  partition->is_used_outside = NEW_ARRAY(arena, bool, sides[SOURCE].function->register_count);
  partition->original = NEW_ARRAY(arena, const IrInst *, sides[TARGET].function->register_count);
  partition->is_shared = NEW_ARRAY(arena, bool, sides[TARGET].function->register_count);
  find_outside_uses(partition);
  visit_source_values(partition, comparison, relate);
  RegionComparison regions = {.partition = partition, .comparison = comparison};
  for (size_t i = 0; i < partition->regions.count; i++)
    partition->regions.items[i]->is_changed = !is_unchanged(&regions, partition->regions.items[i]);
  visit_source_values(partition, comparison, share);
}
