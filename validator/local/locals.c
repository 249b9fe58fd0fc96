#include "validator/local/locals.h"

// One use of a pointer into a slot.
typedef struct SlotUse {
  const IrBlock *block;
  IrOpcode op;
  bool copies, sets, reads;
} SlotUse;

typedef struct Slot {
  VEC(SlotUse) uses; // within a block, in order
  SlotHistory history;
} Slot;

struct SlotTable {
  MAP(Slot *) by_root;
};

static bool keeps_no_copy(const IrAttributes *attributes, size_t index) {
  enum { PROVENANCE = IR_CAPTURE_READ | IR_CAPTURE_WRITE };
  if (!attributes || index >= attributes->param_count) return false;
  const IrValueAttributes *param = &attributes->params[index];
  return (param->uncaptured & param->uncaptured_by_return & PROVENANCE) == PROVENANCE &&
         !(param->flags & IR_RETURNED);
}

static bool copies_pointer(const IrInst *inst, size_t use) {
  const IrFunction *callee = ir_direct_callee(inst);
  switch (inst->op) {
  case IR_STORE: return use == 0;
  case IR_GEP: return inst->type->kind != IR_PTR;
  case IR_CALL:
  case IR_INVOKE:
    return !keeps_no_copy(inst->attributes, use) && !(callee && keeps_no_copy(callee->attributes, use));
  case IR_LOAD:
  case IR_ICMP:
  case IR_ASSUME:
  case IR_MEMCPY:
  case IR_MEMMOVE:
  case IR_MEMSET:
  case IR_LIFETIME_START:
  case IR_LIFETIME_END: return false;
  default: return true;
  }
}

// A callee's writes are not undef, whatever it does.
static bool sets_slot(const IrInst *inst, size_t use, const IrValue *root) {
  if (inst->op != IR_STORE) return inst->callee != NULL;
  return use == 0 || (inst->operands[1] == root && root->inst && inst->operands[0]->kind != IR_UNDEF &&
                      inst->operands[0]->type->size >= root->inst->allocated->size);
}

static bool reads_slot(const IrInst *inst, size_t use) {
  return inst->op == IR_LOAD || ((inst->op == IR_MEMCPY || inst->op == IR_MEMMOVE) && use == 1);
}

static void add_uses(Arena *arena, const LocalSide *side, struct SlotTable *table, const Instructions *insts,
                     IrUses *uses) {
  for (size_t i = 0; i < insts->count; i++) {
    const IrInst *inst = insts->items[i];
    resolved_uses(arena, side, inst, uses);
    for (size_t j = 0; j < uses->count; j++) {
      const IrValue *root = root_of(side, uses->items[j]);
      const IrBlock *block = inst->op == IR_PHI ? inst->blocks[j] : inst->block;
      if (!root || !ir_is_reachable(&side->flow, block)) continue;
      Slot *slot = MAP_ENTRY(arena, &table->by_root, root->index);
      PUSH(
          arena, &slot->uses,
          (SlotUse){block, inst->op, copies_pointer(inst, j), sets_slot(inst, j, root), reads_slot(inst, j)});
    }
  }
}

static struct SlotTable *slot_table(Arena *arena, const LocalSide *side) {
  struct SlotTable *table = NEW(arena, struct SlotTable);
  IrUses uses = {0};
  for (uint32_t at = 0; at < side->flow.nest->count; at++) {
    add_uses(arena, side, table, &side->arriving[side->flow.nest->order[at]->index], &uses);
    add_uses(arena, side, table, &side->body[side->flow.nest->order[at]->index], &uses);
  }
  return table;
}

void mark_later_blocks(Arena *arena, IrBlocks pending, const bool *stops, bool *marked) {
  while (pending.count) {
    const IrInst *exit = ir_terminator(pending.items[--pending.count]);
    for (uint32_t i = 0; i < exit->block_count; i++) {
      const IrBlock *next = exit->blocks[i];
      if (marked[next->index]) continue;
      marked[next->index] = true;
      if (!stops || !stops[next->index]) PUSH(arena, &pending, next);
    }
  }
}

static void follow_lifetime(Arena *arena, const IrFunction *function, Slot *slot, bool starts_dead) {
  bool *has_marker = NEW_ARRAY(arena, bool, function->block_count);
  IrBlocks leave_alive = {0}, leave_dead = {0};
  for (size_t i = slot->uses.count; i-- > 0;) {
    const SlotUse *use = &slot->uses.items[i];
    if ((use->op != IR_LIFETIME_START && use->op != IR_LIFETIME_END) || has_marker[use->block->index])
      continue;
    has_marker[use->block->index] = true;
    PUSH(arena, use->op == IR_LIFETIME_START ? &leave_alive : &leave_dead, use->block);
  }
  (starts_dead ? slot->history.may_be_dead : slot->history.may_be_alive)[0] = true;
  if (!has_marker[0]) PUSH(arena, starts_dead ? &leave_dead : &leave_alive, function->blocks);
  mark_later_blocks(arena, leave_alive, has_marker, slot->history.may_be_alive);
  mark_later_blocks(arena, leave_dead, has_marker, slot->history.may_be_dead);
}

static void follow_unset(Arena *arena, const IrFunction *function, Slot *slot) {
  bool *is_set = NEW_ARRAY(arena, bool, function->block_count), *unset = slot->history.may_be_unset;
  IrBlocks starts = {0};
  PUSH(arena, &starts, function->blocks);
  for (const SlotUse *use = slot->uses.items; use != slot->uses.items + slot->uses.count; use++) {
    if (use->op == IR_LIFETIME_START) PUSH(arena, &starts, use->block);
    if (use->sets || use->op == IR_LIFETIME_START) is_set[use->block->index] = use->sets;
  }
  IrBlocks pending = {0};
  for (size_t i = 0; i < starts.count; i++)
    if (!is_set[starts.items[i]->index]) PUSH(arena, &pending, starts.items[i]);
  mark_later_blocks(arena, pending, is_set, unset);
  // A block that sets it before it reads it needs nothing from earlier ones.
  bool *is_settled = NEW_ARRAY(arena, bool, function->block_count);
  for (const SlotUse *use = slot->uses.items; use != slot->uses.items + slot->uses.count; use++) {
    if (!is_settled[use->block->index] && use->sets) unset[use->block->index] = false;
    is_settled[use->block->index] |= use->sets || use->reads;
  }
}

// The same within one block, where a proof does follow undef.
static void find_fresh_loads(Arena *arena, const IrFunction *function, Slot *slot) {
  bool *is_fresh = NEW_ARRAY(arena, bool, function->block_count);
  is_fresh[0] = true;
  slot->history.loads_fresh = NEW_ARRAY(arena, bool, function->block_count);
  for (const SlotUse *use = slot->uses.items; use != slot->uses.items + slot->uses.count; use++) {
    if (use->sets || use->op == IR_LIFETIME_START) is_fresh[use->block->index] = !use->sets;
    if (use->reads) slot->history.loads_fresh[use->block->index] |= is_fresh[use->block->index];
  }
}

const SlotHistory *slot_history(const Alignment *alignment, size_t side, const IrValue *root) {
  Arena *arena = alignment->arena;
  const LocalSide *function = &alignment->sides[side];
  if (!alignment->slots[side]) alignment->slots[side] = slot_table(arena, function);
  Slot *slot = MAP_ENTRY(arena, &alignment->slots[side]->by_root, root->index);
  SlotHistory *history = &slot->history;
  if (history->may_be_alive) return history;
  uint32_t count = function->function->block_count;
  *history = (SlotHistory){{0},
                           NEW_ARRAY(arena, bool, count),
                           NEW_ARRAY(arena, bool, count),
                           NEW_ARRAY(arena, bool, count),
                           NEW_ARRAY(arena, bool, count),
                           NULL};
  IrBlocks copiers = {0};
  for (size_t i = 0; i < slot->uses.count; i++) {
    PUSH(arena, &history->users, slot->uses.items[i].block);
    if (slot->uses.items[i].copies) PUSH(arena, &copiers, slot->uses.items[i].block);
  }
  mark_later_blocks(arena, copiers, NULL, history->may_be_copied);
  follow_unset(arena, function->function, slot);
  find_fresh_loads(arena, function->function, slot);
  follow_lifetime(arena, function->function, slot, function->flow.nest->has_lifetime[root->index]);
  return history;
}
