#include "validator/local/reshape_plan.h"

#include "ir/equality.h"

enum { MAX_DUPLICATED_SIZE = 12, MAX_COPIES = 600, MAX_UNSPLIT_SIZE = 24 };

const IrBlock *constant_successor(const IrInst *terminator) {
  bool is_branch = terminator->op == IR_BR || terminator->op == IR_SWITCH;
  if (!is_branch || !terminator->operand_count || terminator->operands[0]->kind != IR_NUMBER) return NULL;
  if (terminator->op == IR_BR) return terminator->blocks[!terminator->operands[0]->words[0]];
  for (uint32_t i = 1; i < terminator->operand_count; i++)
    if (ir_same_literal(terminator->operands[0], terminator->operands[i])) return terminator->blocks[i];
  return terminator->blocks[0];
}

static bool looks_unchanged(const Alignment *a, const IrBlock *x) {
  const IrBlock *y = a->other_block[SOURCE][x->index];
  const Instructions *xs = &a->sides[SOURCE].body[x->index],
                     *ys = y ? &a->sides[TARGET].body[y->index] : NULL;
  if (!ys || xs->count != ys->count) return false;
  for (size_t i = 0; i < xs->count; i++)
    if (a->other_inst[xs->items[i]->index] != ys->items[i]) return false;
  return true;
}

static void plan_anchors(const Alignment *a, ReshapePlan *plans) {
  const LocalSide *source = &a->sides[SOURCE];
  for (uint32_t at = 0; at < source->flow.nest->count; at++) {
    const IrBlock *block = source->flow.nest->order[at];
    const Instructions *body = &source->body[block->index];
    if (body->count <= MAX_UNSPLIT_SIZE && looks_unchanged(a, block)) continue;
    for (size_t i = 0; i < body->count; i++) {
      const IrInst *x = body->items[i], *y = a->other_inst[x->index];
      if (!y || x->op != y->op || !(x->callee || (x->op >= IR_MEMCPY && x->op <= IR_MEMSET))) continue;
      plans[SOURCE].anchor[x->index] = plans[TARGET].anchor[y->index] = x->index + 1;
      for (size_t side = 0; side < SIDES; side++) plans[side].more_blocks++, plans[side].changes = true;
    }
  }
}

// By block: whether another block uses one of its values, other than through a phi on an edge out of it.
static bool *find_exporting_blocks(Arena *arena, const LocalSide *side) {
  bool *exports = NEW_ARRAY(arena, bool, side->function->block_count);
  IrUses uses = {0};
  for (uint32_t at = 0; at < side->flow.nest->count; at++) {
    const IrBlock *block = side->flow.nest->order[at];
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) {
      ir_uses(arena, inst, &uses);
      for (size_t i = 0; i < uses.count; i++) {
        const IrInst *definition = definition_of(uses.items[i]);
        if (definition && definition->block != (inst->op == IR_PHI ? inst->blocks[i] : block))
          exports[definition->block->index] = true;
      }
    }
  }
  return exports;
}

static bool can_duplicate(const ReshapePlan *plan, const IrBlock *block) {
  for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
    if (plan->anchor[inst->index] || (inst->op == IR_PHI && inst->flags) || inst->op == IR_ALLOCA)
      return false;
  return block->inst_count <= MAX_DUPLICATED_SIZE;
}

static uint32_t edges_between(const IrBlock *from, const IrBlock *to) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < ir_terminator(from)->block_count; i++)
    count += ir_terminator(from)->blocks[i] == to;
  return count;
}

static void plan_duplication(const Alignment *a, size_t s, ReshapePlan *plan) {
  const LocalSide *side = &a->sides[s];
  const bool *exports = NULL;
  uint32_t *copies = NEW_ARRAY(a->arena, uint32_t, side->function->block_count), total = 0;
  for (uint32_t at = 1; at < side->flow.nest->count; at++) {
    const IrBlock *block = side->flow.nest->order[at];
    if (a->other_block[s][block->index] || side->flow.nest->loop_end[at] || !can_duplicate(plan, block))
      continue;
    const IrBlocks *from = &side->flow.predecessors[block->index];
    uint32_t edges = 0;
    for (size_t i = 0; i < from->count; i++)
      edges += edges_between(from->items[i], block) *
               (copies[from->items[i]->index] ? copies[from->items[i]->index] : 1);
    if (edges < 2 || total + edges > MAX_COPIES) continue;
    if (!exports) exports = find_exporting_blocks(a->arena, side);
    // Copying the inside of a changed stretch of code gains nothing, and doubles its paths.
    const IrInst *exit = ir_terminator(block);
    if (exports[block->index] ||
        (exit->block_count && !a->other_block[s][exit->blocks[0]->index] && block->inst_count > 3))
      continue;
    plan->is_duplicated[block->index] = plan->changes = true;
    total += copies[block->index] = edges;
  }
  plan->more_blocks += total;
}

// Without its lifetimes the alloca is only more defined, unless a restart clears pins or a loop's old
// contents.
static void plan_dropped_markers(const Alignment *a, ReshapePlan *plan) {
  const LocalSide *source = &a->sides[SOURCE];
  bool *keeps_markers = NEW_ARRAY(a->arena, bool, source->function->register_count);
  Instructions markers = {0};
  IrUses uses = {0};
  for (uint32_t at = 0; at < source->flow.nest->count; at++) {
    const IrBlock *block = source->flow.nest->order[at];
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) {
      resolved_uses(a->arena, source, inst, &uses);
      for (size_t i = 0; i < uses.count; i++) {
        const IrValue *root = root_of(source, uses.items[i]);
        if (!root || a->other_value[SOURCE][root->index] || inst->op == IR_GEP) continue;
        bool is_access = inst->op == IR_LOAD || (inst->op == IR_STORE && i == 1) ||
                         (inst->op >= IR_MEMCPY && inst->op <= IR_MEMSET);
        if (inst->op == IR_LIFETIME_START || inst->op == IR_LIFETIME_END)
          PUSH(a->arena, &markers, inst);
        else if (!is_access || (inst->flags & IR_TAGGED) || source->flow.outer_loop[block->index])
          keeps_markers[root->index] = true;
      }
    }
  }
  for (size_t i = 0; i < markers.count; i++)
    if (!keeps_markers[root_of(source, resolved(source, markers.items[i]->operands[0]))->index])
      plan->is_dropped[markers.items[i]->index] = plan->changes = true;
}

static bool has_unmatched_alloca(const Alignment *a) {
  const Instructions *allocas = &a->sides[SOURCE].allocas;
  for (size_t i = 0; i < allocas->count; i++)
    if (!a->other_value[SOURCE][allocas->items[i]->result->index]) return true;
  return false;
}

void plan_reshaping(const Alignment *a, ReshapePlan plans[SIDES]) {
  for (size_t s = 0; s < SIDES; s++) {
    const IrFunction *function = a->sides[s].function;
    plans[s] = (ReshapePlan){.anchor = NEW_ARRAY(a->arena, uint32_t, function->inst_count),
                             .is_dropped = NEW_ARRAY(a->arena, bool, function->inst_count),
                             .is_duplicated = NEW_ARRAY(a->arena, bool, function->block_count)};
    for (uint32_t b = 0; b < function->block_count; b++)
      plans[s].changes |= constant_successor(ir_terminator(&function->blocks[b])) != NULL;
  }
  plan_anchors(a, plans);
  for (size_t s = 0; s < SIDES; s++) plan_duplication(a, s, &plans[s]);
  if (has_unmatched_alloca(a)) plan_dropped_markers(a, &plans[SOURCE]);
}
