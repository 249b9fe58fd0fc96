#include "validator/local/undef_uses.h"

#include "ir/library.h"
#include "validator/local/locals.h"

// A proof of the whole function follows undef within a block, but not always further.
typedef enum Undef { NOT_UNDEF, UNDEF_NEARBY, UNDEF_FROM_AFAR } Undef;

// Where one side may have undef.
typedef struct UndefFlow {
  const Alignment *alignment;
  size_t side;
  uint8_t *levels; // by register
  bool *in_alloca; // by register: some has been written there
  bool *in_memory; // by block: some has been written through any other pointer
  bool has_changed;
} UndefFlow;

static bool has_undef_part(const IrValue *constant) {
  for (uint64_t i = 0; constant->kind == IR_AGGREGATE && i < constant->type->count; i++)
    if (has_undef_part(constant->elements[i])) return true;
  return constant->kind == IR_UNDEF;
}

static Undef undef_in(const uint8_t *levels, const IrInst *user, const IrValue *value) {
  if (value->kind != IR_REGISTER && !has_undef_part(value)) return NOT_UNDEF;
  Undef level = value->kind == IR_REGISTER ? levels[value->index] : UNDEF_NEARBY;
  bool has_travelled = user->op == IR_PHI || (level && value->inst && value->inst->block != user->block);
  return level && has_travelled ? UNDEF_FROM_AFAR : level;
}

static bool is_allocation(const IrInst *inst) {
  const IrFunction *callee = inst->callee ? ir_direct_callee(inst) : NULL;
  return inst->op == IR_ALLOCA ||
         (callee && callee->library && callee->libfunc->kind == IR_LIBRARY_ALLOCATOR);
}

// Whether a pointer may come, through registers alone, from an allocation of the function.
static bool may_be_fresh(Arena *arena, const IrValue *pointer) {
  IrUses pending = {0};
  Map seen = {0};
  PUSH(arena, &pending, pointer);
  while (pending.count) {
    const IrValue *value = pending.items[--pending.count];
    if (value->kind != IR_REGISTER || !value->inst || map_get(&seen, value->index)) continue;
    map_put(arena, &seen, value->index, 1);
    const IrInst *inst = value->inst;
    if (is_allocation(inst)) return true;
    for (uint32_t i = 0; !inst->callee && inst->op != IR_LOAD && i < inst->operand_count; i++)
      if (inst->operands[i]->type->kind == IR_PTR) PUSH(arena, &pending, inst->operands[i]);
  }
  return false;
}

static bool may_write_through(const IrAttributes *attributes, uint32_t index) {
  return !(attributes->forbidden & IR_WRITES_ARGUMENTS) &&
         (index >= attributes->param_count || !(attributes->params[index].flags & (IR_NO_WRITE | IR_BYVAL)));
}

static bool lets_callee_write(const IrInst *inst, const IrValue *pointer) {
  const IrFunction *callee = inst->callee ? ir_direct_callee(inst) : NULL;
  for (uint32_t i = 0; inst->callee && !(callee && callee->library) && i < inst->operand_count; i++)
    if (inst->operands[i] == pointer && may_write_through(inst->attributes, i) &&
        (!callee || may_write_through(callee->attributes, i)))
      return true;
  return false;
}

// Whether every way to the reader hands the object to a callee, as to its constructor.
static bool was_handed_over(const LocalSide *side, const IrInst *reader, const IrValue *pointer) {
  while (pointer->inst && pointer->inst->op == IR_GEP) pointer = pointer->inst->operands[0];
  for (const IrBlock *block = reader->block; block;
       block = block->index ? side->flow.dominator[block->index] : NULL)
    for (const IrInst *inst = block->insts; inst != reader && inst <= ir_terminator(block); inst++)
      if (lets_callee_write(inst, pointer)) return true;
  return false;
}

// What a callee has been able to write is not undef in any proof.
static Undef undef_behind(const UndefFlow *flow, const IrInst *reader, const IrValue *pointer) {
  const Alignment *a = flow->alignment;
  const IrValue *root = root_of(&a->sides[flow->side], resolved(&a->sides[flow->side], pointer));
  uint32_t block = reader->block->index;
  if (!root || !root->inst) {
    bool is_unset =
        !root && may_be_fresh(a->arena, pointer) && !was_handed_over(&a->sides[flow->side], reader, pointer);
    return flow->in_memory[block] || is_unset ? UNDEF_FROM_AFAR : NOT_UNDEF;
  }
  const SlotHistory *history = slot_history(a, flow->side, root);
  if (history->may_be_unset[block] || flow->in_alloca[root->index] || flow->in_memory[block])
    return UNDEF_FROM_AFAR;
  return history->loads_fresh[block] ? UNDEF_NEARBY : NOT_UNDEF;
}

static void note_write(UndefFlow *flow, const IrInst *inst) {
  const Alignment *a = flow->alignment;
  bool is_copy = inst->op == IR_MEMCPY || inst->op == IR_MEMMOVE, is_store = inst->op == IR_STORE;
  if (!is_copy && !is_store && inst->op != IR_MEMSET) return;
  const IrValue *root =
      root_of(&a->sides[flow->side], resolved(&a->sides[flow->side], inst->operands[is_store]));
  const IrValue *from = inst->operands[!is_store];
  // The constant is rare enough to follow through pointers that are loaded again, too.
  bool is_local = root && root->inst && from->kind != IR_UNDEF;
  bool *mark = is_local ? &flow->in_alloca[root->index] : &flow->in_memory[inst->block->index];
  if (*mark || !(is_copy ? undef_behind(flow, inst, from) : undef_in(flow->levels, inst, from))) return;
  *mark = flow->has_changed = true;
  if (is_local) return;
  IrBlocks here = {0};
  PUSH(a->arena, &here, inst->block);
  mark_later_blocks(a->arena, here, NULL, flow->in_memory);
}

static bool is_noundef(const IrInst *inst) {
  return inst && inst->attributes && (inst->attributes->result.flags & IR_NOUNDEF);
}

static Undef undef_of_result(const UndefFlow *flow, const IrInst *inst, IrUses *uses) {
  const uint8_t *levels = flow->levels;
  if (inst->op == IR_FREEZE || inst->callee || is_noundef(inst)) return NOT_UNDEF;
  if (inst->op == IR_LOAD) return undef_behind(flow, inst, inst->operands[0]);
  Undef worst = NOT_UNDEF;
  ir_uses(flow->alignment->arena, inst, uses);
  for (size_t i = 0; i < uses->count; i++)
    if (undef_in(levels, inst, uses->items[i]) > worst) worst = undef_in(levels, inst, uses->items[i]);
  return worst;
}

static UndefFlow follow_undef(const Alignment *a, size_t side) {
  const LoopNest *nest = a->sides[side].flow.nest;
  const IrFunction *function = a->sides[side].function;
  UndefFlow flow = {a,
                    side,
                    NEW_ARRAY(a->arena, uint8_t, function->register_count),
                    NEW_ARRAY(a->arena, bool, function->register_count),
                    NEW_ARRAY(a->arena, bool, function->block_count),
                    true};
  IrUses uses = {0};
  while (flow.has_changed) {
    flow.has_changed = false;
    for (uint32_t at = 0; at < nest->count; at++) {
      for (const IrInst *inst = nest->order[at]->insts; inst <= ir_terminator(nest->order[at]); inst++) {
        note_write(&flow, inst);
        Undef level = inst->result ? undef_of_result(&flow, inst, &uses) : NOT_UNDEF;
        if (!level || level <= flow.levels[inst->result->index]) continue;
        flow.levels[inst->result->index] = (uint8_t)level;
        flow.has_changed = true;
      }
    }
  }
  return flow;
}

// Moving a value is the same for undef as for any other.
static bool computes_with(const IrInst *inst, size_t use) {
  IrOpcode op = inst->op;
  if (op == IR_SELECT) return use == 0;
  if (op == IR_BITCAST || op == IR_TRUNC || op == IR_ZEXT ||
      (op >= IR_EXTRACTVALUE && op <= IR_SHUFFLEVECTOR))
    return inst->flags;
  return ir_is_pure_operation(inst) || (op >= IR_UDIV && op <= IR_SREM) || op == IR_FREEZE;
}

static bool is_new_use_of_undef(const Alignment *a, const UndefFlow *flows, const IrInst *inst,
                                IrUses *uses) {
  const IrValue *other = a->other_value[TARGET][inst->result->index];
  const IrInst *original = other ? other->inst : NULL;
  if (inst->op == IR_LOAD)
    return is_noundef(inst) && !is_noundef(original) &&
           undef_behind(&flows[TARGET], inst, inst->operands[0]) == UNDEF_FROM_AFAR;
  ir_uses(a->arena, inst, &uses[TARGET]);
  if (original) ir_uses(a->arena, original, &uses[SOURCE]);
  bool is_alike = original && original->op == inst->op && !(inst->flags & ~original->flags) &&
                  uses[SOURCE].count == uses[TARGET].count;
  for (size_t i = 0; i < uses[TARGET].count; i++)
    if (undef_in(flows[TARGET].levels, inst, uses[TARGET].items[i]) == UNDEF_FROM_AFAR &&
        computes_with(inst, i) &&
        !(is_alike && undef_in(flows[SOURCE].levels, original, uses[SOURCE].items[i])))
      return true;
  return false;
}

static bool forbids_undef(const IrValueAttributes *attributes) {
  return (attributes->flags & IR_NOUNDEF) || attributes->dereferenceable ||
         attributes->dereferenceable_or_null;
}

// Whether behaviour is undefined if that operand is undef.
static bool needs_defined(const IrInst *inst, size_t use) {
  const IrFunction *callee = inst->callee ? ir_direct_callee(inst) : NULL;
  if (inst->callee)
    return use >= inst->operand_count || (callee && callee->library) ||
           (use < inst->attributes->param_count && forbids_undef(&inst->attributes->params[use])) ||
           (callee && use < callee->attributes->param_count &&
            forbids_undef(&callee->attributes->params[use]));
  switch (inst->op) {
  case IR_RET: return forbids_undef(&inst->block->function->attributes->result);
  case IR_STORE: return use == 1;
  case IR_MEMSET: return use != 1;
  case IR_ATOMICRMW: return use == 0;
  case IR_CMPXCHG: return use < 2;
  case IR_BR:
  case IR_SWITCH:
  case IR_LOAD:
  case IR_MEMCPY:
  case IR_MEMMOVE:
  case IR_ALLOCA:
  case IR_ASSUME: return true;
  default: return false;
  }
}

// Whether the result may be defined although an operand is undef, and yet poison if that is poison.
static bool may_mask(const IrInst *inst) {
  if (inst->op == IR_ICMP)
    return inst->operands[0]->type->kind != IR_PTR || (inst->predicate != IR_EQ && inst->predicate != IR_NE);
  return inst->result && !inst->callee && inst->op != IR_PHI && inst->op != IR_LOAD &&
         inst->op != IR_FREEZE && inst->op != IR_GEP && inst->op != IR_ADD && inst->op != IR_SUB &&
         inst->op != IR_XOR && inst->op != IR_ZEXT && inst->op != IR_SEXT && inst->op != IR_LAUNDER &&
         inst->op != IR_STRIP;
}

// What crosses a cut point may be poison, so a proof does check that the target may rely on its being
// defined. That carries over to undef unless the source rules out the one and not the other.
static bool masks_undef(const UndefFlow *flow, IrUses *uses) {
  const LoopNest *nest = flow->alignment->sides[flow->side].flow.nest;
  for (uint32_t at = 0; at < nest->count; at++) {
    for (const IrInst *inst = nest->order[at]->insts; inst <= ir_terminator(nest->order[at]); inst++) {
      if (!may_mask(inst)) continue;
      ir_uses(flow->alignment->arena, inst, uses);
      for (size_t i = 0; i < uses->count; i++)
        if (undef_in(flow->levels, inst, uses->items[i]) == UNDEF_FROM_AFAR) return true;
    }
  }
  return false;
}

// Whether the source needs the target's value to be defined, in that block or on every way to it.
static bool source_needs_defined(const Alignment *a, const IrBlock *block, const IrValue *value,
                                 IrUses *uses) {
  const LocalSide *source = &a->sides[SOURCE];
  for (; block; block = block->index ? source->flow.dominator[block->index] : NULL) {
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) {
      resolved_uses(a->arena, source, inst, uses);
      for (size_t i = 0; i < uses->count; i++) {
        const IrValue *used = uses->items[i];
        if (used->kind == IR_REGISTER && needs_defined(inst, i) &&
            (a->other_value[SOURCE][used->index] == value || a->replacement[used->index] == value))
          return true;
      }
    }
  }
  return false;
}

static bool newly_needs_defined(const UndefFlow *flow, const IrInst *inst, IrUses *uses) {
  const Alignment *a = flow->alignment;
  resolved_uses(a->arena, &a->sides[TARGET], inst, &uses[TARGET]);
  for (size_t i = 0; i < uses[TARGET].count; i++) {
    const IrValue *value = uses[TARGET].items[i];
    if (undef_in(flow->levels, inst, value) == UNDEF_FROM_AFAR && needs_defined(inst, i) &&
        !source_needs_defined(a, a->other_block[TARGET][inst->block->index], value, &uses[SOURCE]))
      return true;
  }
  return false;
}

bool *find_new_uses_of_undef(const Alignment *a) {
  const UndefFlow flows[] = {follow_undef(a, SOURCE), follow_undef(a, TARGET)};
  const LocalSide *target = &a->sides[TARGET];
  bool *found = NEW_ARRAY(a->arena, bool, target->function->block_count);
  IrUses uses[SIDES] = {0};
  bool is_masked = masks_undef(&flows[SOURCE], uses);
  for (uint32_t b = 0; b < target->function->block_count; b++) {
    for (size_t i = 0; i < target->body[b].count && !found[b]; i++) {
      const IrInst *inst = target->body[b].items[i];
      found[b] = (inst->result && is_new_use_of_undef(a, flows, inst, uses)) ||
                 (is_masked && newly_needs_defined(&flows[TARGET], inst, uses));
    }
  }
  return found;
}

bool can_cut_loops(const Alignment *a) {
  const bool *uses_undef = find_new_uses_of_undef(a);
  for (uint32_t b = 0; b < a->sides[TARGET].function->block_count; b++)
    if (uses_undef[b]) return false;
  return true;
}
