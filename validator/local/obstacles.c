#include "validator/local/obstacles.h"

#include "ir/analysis/progress.h"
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

// The target's loop also gains the promise by losing a latch that lacks it.
static bool completes_promise(const Alignment *a, const IrBlock *header) {
  const IrBlock *theirs = a->other_block[SOURCE][header->index];
  return theirs && ir_loop_must_progress(a->sides[TARGET].flow.nest, theirs) &&
         !ir_loop_must_progress(a->sides[SOURCE].flow.nest, header);
}

bool adds_progress(const Alignment *a, const Region *region) {
  if (a->sides[SOURCE].function->attributes->flags & IR_MUSTPROGRESS) return false;
  for (size_t side = 0; side < SIDES; side++)
    for (size_t i = 0; i < region->exits[side].count; i++)
      if (completes_promise(a, region->exits[side].items[i])) return true;
  for (size_t i = 0; i < region->exits[TARGET].count; i++) {
    const IrBlock *header = region->exits[TARGET].items[i];
    if (promises_progress(&a->sides[TARGET], &region->blocks[TARGET],
                          a->other_block[SOURCE][header->index]) &&
        !promises_progress(&a->sides[SOURCE], &region->blocks[SOURCE], header))
      return true;
  }
  return false;
}
