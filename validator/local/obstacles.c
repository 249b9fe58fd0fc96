#include "validator/local/obstacles.h"

#include "ir/attribute_table.h"
#include "ir/library.h"
#include "validator/local/locals.h"

// Or has an access or an edge that regions do not know.
static bool keeps_hidden_state(const IrFunction *function) {
  for (const IrBlock *block = function->blocks; block < function->blocks + function->block_count; block++)
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
      if (inst->op == IR_INVARIANT_START || (inst->flags & IR_FORWARDS_VARARGS) ||
          ir_is_masked_access(inst) || (inst->op == IR_RESUME && inst->block_count))
        return true;
  return false;
}

static bool is_dynamic_alloca(const IrInst *inst) {
  return inst->op == IR_ALLOCA && !ir_is_static_alloca(inst);
}

static bool sets_errno(const IrInst *inst) {
  return ir_direct_callee(inst) && ir_fails_with_errno(ir_direct_callee(inst)->libfunc);
}

static bool has_any(const IrBlock *block, bool (*test)(const IrInst *)) {
  for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
    if (test(inst)) return true;
  return false;
}

// A region cannot tell which of its inputs point to errno, or into an alloca that is made on the way.
void find_hidden_objects(const Alignment *a, bool *blocked) {
  const IrFunction *source = a->sides[SOURCE].function, *target = a->sides[TARGET].function;
  bool names_errno = ir_names_errno(source) || ir_names_errno(target), has_dynamic_alloca = false;
  for (uint32_t b = 0; b < target->block_count; b++)
    has_dynamic_alloca |= has_any(&target->blocks[b], is_dynamic_alloca);
  for (uint32_t b = 0; b < target->block_count && (names_errno || has_dynamic_alloca); b++)
    blocked[b] |= (names_errno && has_any(&target->blocks[b], sets_errno)) ||
                  (has_dynamic_alloca && has_any(&target->blocks[b], is_tail_call));
}

// Regions do not know which other pointers the function has used, or what it has written.
static bool has_same_objects(const IrFunction *source, const IrFunction *target) {
  enum { OF_THE_OBJECT = IR_NOALIAS | IR_BYVAL | IR_DEAD_ON_RETURN | IR_DEAD_ON_UNWIND | IR_DEAD_BYTES };
  for (uint32_t i = 0; i < source->param_count; i++)
    if ((source->attributes->params[i].flags ^ target->attributes->params[i].flags) & OF_THE_OBJECT)
      return false;
  return !((source->attributes->flags ^ target->attributes->flags) & ~(uint32_t)IR_FUNCTION_BEHAVIOUR_FLAGS);
}

// Only the static allocas' lifetimes are followed from region to region.
static bool has_dynamic_lifetime(const LocalSide *side) {
  for (uint32_t b = 0; b < side->function->block_count; b++) {
    for (size_t i = 0; i < side->body[b].count; i++) {
      const IrInst *inst = side->body[b].items[i];
      if (inst->op == IR_ALLOCA && side->flow.nest->has_lifetime[inst->result->index]) return true;
    }
  }
  return false;
}

bool can_be_partitioned(const Alignment *alignment) {
  const IrFunction *source = alignment->sides[SOURCE].function, *target = alignment->sides[TARGET].function;
  return source->module->llvm_version == target->module->llvm_version && has_same_objects(source, target) &&
         !(source->attributes->flags & IR_NULL_IS_VALID) && !source->module->big_endian &&
         !keeps_hidden_state(source) && !keeps_hidden_state(target) &&
         !has_dynamic_lifetime(&alignment->sides[TARGET]);
}

// A proof of the whole function follows undef within a block, but not always further.
typedef enum Undef { NOT_UNDEF, UNDEF_NEARBY, UNDEF_FROM_AFAR } Undef;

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

// What a callee has been able to write is not undef in any proof.
static Undef undef_of_load(const Alignment *a, size_t side, const IrInst *load) {
  const IrValue *pointer = resolved(&a->sides[side], load->operands[0]),
                *root = root_of(&a->sides[side], pointer);
  if (a->sides[side].stores_undef || (!root && may_be_fresh(a->arena, pointer))) return UNDEF_FROM_AFAR;
  if (!root || !root->inst) return NOT_UNDEF;
  const SlotHistory *history = slot_history(a, side, root);
  if (history->may_be_unset[load->block->index]) return UNDEF_FROM_AFAR;
  return history->loads_fresh[load->block->index] ? UNDEF_NEARBY : NOT_UNDEF;
}

static bool is_noundef(const IrInst *inst) {
  return inst && inst->attributes && (inst->attributes->result.flags & IR_NOUNDEF);
}

static Undef undef_of_result(const Alignment *a, size_t side, const uint8_t *levels, const IrInst *inst,
                             IrUses *uses) {
  if (inst->op == IR_FREEZE || inst->callee || is_noundef(inst)) return NOT_UNDEF;
  if (inst->op == IR_LOAD) return undef_of_load(a, side, inst);
  Undef worst = NOT_UNDEF;
  ir_uses(a->arena, inst, uses);
  for (size_t i = 0; i < uses->count; i++)
    if (undef_in(levels, inst, uses->items[i]) > worst) worst = undef_in(levels, inst, uses->items[i]);
  return worst;
}

static const uint8_t *undef_levels(const Alignment *a, size_t side) {
  const LoopNest *nest = a->sides[side].flow.nest;
  uint8_t *levels = NEW_ARRAY(a->arena, uint8_t, a->sides[side].function->register_count);
  IrUses uses = {0};
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t at = 0; at < nest->count; at++) {
      for (const IrInst *inst = nest->order[at]->insts; inst <= ir_terminator(nest->order[at]); inst++) {
        Undef level = inst->result ? undef_of_result(a, side, levels, inst, &uses) : NOT_UNDEF;
        if (!level || level <= levels[inst->result->index]) continue;
        levels[inst->result->index] = (uint8_t)level;
        changed = true;
      }
    }
  }
  return levels;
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

static bool is_new_use_of_undef(const Alignment *a, const uint8_t *const *levels, const IrInst *inst,
                                IrUses *uses) {
  const IrValue *other = a->other_value[TARGET][inst->result->index];
  const IrInst *original = other ? other->inst : NULL;
  if (inst->op == IR_LOAD)
    return is_noundef(inst) && !is_noundef(original) && undef_of_load(a, TARGET, inst) == UNDEF_FROM_AFAR;
  ir_uses(a->arena, inst, &uses[TARGET]);
  if (original) ir_uses(a->arena, original, &uses[SOURCE]);
  bool is_alike = original && original->op == inst->op && !(inst->flags & ~original->flags) &&
                  uses[SOURCE].count == uses[TARGET].count;
  for (size_t i = 0; i < uses[TARGET].count; i++)
    if (undef_in(levels[TARGET], inst, uses[TARGET].items[i]) == UNDEF_FROM_AFAR && computes_with(inst, i) &&
        !(is_alike && undef_in(levels[SOURCE], original, uses[SOURCE].items[i])))
      return true;
  return false;
}

bool *find_new_uses_of_undef(const Alignment *a) {
  const uint8_t *levels[] = {undef_levels(a, SOURCE), undef_levels(a, TARGET)};
  const LocalSide *target = &a->sides[TARGET];
  bool *found = NEW_ARRAY(a->arena, bool, target->function->block_count);
  IrUses uses[SIDES] = {0};
  for (uint32_t b = 0; b < target->function->block_count; b++)
    for (size_t i = 0; i < target->body[b].count && !found[b]; i++)
      found[b] =
          target->body[b].items[i]->result && is_new_use_of_undef(a, levels, target->body[b].items[i], uses);
  return found;
}

bool can_cut_loops(const Alignment *a) {
  const bool *uses_undef = find_new_uses_of_undef(a);
  for (uint32_t b = 0; b < a->sides[TARGET].function->block_count; b++)
    if (uses_undef[b]) return false;
  return true;
}

static bool has_tail_call(const Alignment *a, const IrBlocks *blocks) {
  for (size_t b = 0; b < blocks->count; b++) {
    const Instructions *body = &a->sides[TARGET].body[blocks->items[b]->index];
    for (size_t i = 0; i < body->count; i++)
      if (is_tail_call(body->items[i])) return true;
  }
  return false;
}

bool hides_alloca_from_tail_call(const Alignment *a, const Region *region) {
  if (!has_tail_call(a, &region->blocks[TARGET])) return false;
  uint32_t entry = region->blocks[TARGET].items[0]->index;
  for (size_t i = 0; i < a->sides[TARGET].allocas.count; i++) {
    const IrValue *slot = a->sides[TARGET].allocas.items[i]->result;
    if (a->other_value[TARGET][slot->index]) continue;
    const SlotHistory *history = slot_history(a, TARGET, slot);
    if (history->may_be_copied[entry] && history->may_be_alive[entry]) return true;
  }
  return false;
}

static void mark_scopes(const Alignment *a, IrScopes scopes, Map *shared) {
  for (uint32_t i = 0; i < scopes.count; i++)
    map_put(a->arena, shared, scope_in_source(a, scopes.items[i]).id, 1);
}

// A number that stands for the region's declarations of shared scopes, in any order.
static uint64_t declared_in(const Alignment *a, size_t side, const Region *region, const Map *shared) {
  uint64_t sum = 0;
  for (size_t b = 0; b < region->blocks[side].count; b++) {
    const IrBlock *block = region->blocks[side].items[b];
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) {
      for (uint32_t i = 0; inst->op == IR_SCOPE_DECL && i < inst->alias_scopes.count; i++) {
        IrScope scope =
            side == SOURCE ? inst->alias_scopes.items[i] : scope_in_source(a, inst->alias_scopes.items[i]);
        if (map_get(shared, scope.id)) sum += hash_mix(0, scope.id);
      }
    }
  }
  return sum;
}

bool find_shared_scopes(const Partition *partition, const Region *region, Map *shared) {
  const Alignment *a = partition->alignment;
  for (size_t i = 0; i < a->scoped.count; i++) {
    const IrInst *inst = a->scoped.items[i];
    if (partition->region_of[TARGET][inst->block->index] == region) continue;
    mark_scopes(a, inst->alias_scopes, shared);
    mark_scopes(a, inst->noalias_scopes, shared);
  }
  return declared_in(a, SOURCE, region, shared) == declared_in(a, TARGET, region, shared);
}

// Whether one of the blocks is a latch that says that the header's loop must make progress.
static bool promises_progress(const LocalSide *side, const IrBlocks *blocks, const IrBlock *header) {
  for (size_t b = 0; b < blocks->count; b++) {
    const IrInst *exit = ir_terminator(blocks->items[b]);
    for (uint32_t i = 0; (exit->flags & IR_LOOP_MUST_PROGRESS) && i < exit->block_count; i++)
      if (exit->blocks[i] == header &&
          side->flow.nest->position[header->index] <= side->flow.nest->position[exit->block->index])
        return true;
  }
  return false;
}

bool adds_progress(const Alignment *a, const Region *region) {
  if (a->sides[SOURCE].function->attributes->flags & IR_MUSTPROGRESS) return false;
  for (size_t i = 0; i < region->exits[TARGET].count; i++) {
    const IrBlock *header = region->exits[TARGET].items[i];
    if (promises_progress(&a->sides[TARGET], &region->blocks[TARGET],
                          a->other_block[SOURCE][header->index]) &&
        !promises_progress(&a->sides[SOURCE], &region->blocks[SOURCE], header))
      return true;
  }
  return false;
}
