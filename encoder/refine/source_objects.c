#include "encoder/refine/source_objects.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/refine/refinement.h"

typedef struct SourceObjects {
  MAP(Block *) by_key;
  bool changes_groups;
} SourceObjects;

static SourceObjects *source_objects(Encoding *enc) {
  return ON_DEMAND(enc->arena, enc->refinement->source_objects);
}

static uint64_t key_of(uint64_t context, const IrInst *inst, uint32_t part) {
  return hash_mix(hash_mix(context, inst->index), part);
}

static uint64_t key_in(const Executor *ex, uint64_t context) {
  return key_of(context, ex->inst, ex->allocation_part);
}

// An alloca of the entry block is one allocation for all the calls made from one place, as after inlining.
static bool is_static(const Executor *ex, AllocationRequest allocation) {
  return !allocation.on_heap && is_constant(allocation.size) &&
         (ex->inst->op != IR_ALLOCA || ex->inst->block->index == 0);
}

uint64_t allocation_key(const Executor *ex, AllocationRequest allocation) {
  return key_in(ex, is_static(ex, allocation) ? ex->frame->static_key : ex->frame->dynamic_key);
}

uint64_t launder_key(const Executor *ex) {
  return key_in(ex, ex->frame->dynamic_key);
}

Block *new_local(Executor *ex, AllocationRequest allocation) {
  Block *block =
      block_create(ex->enc, allocation.on_heap ? BLOCK_HEAP : BLOCK_STACK, allocation.size, allocation.align);
  block->family = allocation.family;
  block->asked_align = allocation.asked_align;
  block->last = ex->state.last;
  block->target_only = side_of(ex) == SIDE_TARGET;
  block->is_reused = is_static(ex, allocation);
  block->origin = allocation_key(ex, allocation) + block->target_only;
  if (allocation.on_heap) block->fails = variable(ex->enc, 1, arena_printf(ex->arena, "fails%u", block->id));
  return block;
}

// LLVM hoists equal allocations out of a branch, so those on exclusive paths are one block from the start.
static Block *heap_block_of_other_paths(Executor *ex, AllocationRequest allocation) {
  for (uint32_t id = 0; id < block_count(ex->enc); id++) {
    Block *block = block_by_id(ex->enc, id);
    if (block->kind == BLOCK_HEAP && block->family == allocation.family && block->size == allocation.size &&
        block->align == allocation.align && block->asked_align == allocation.asked_align &&
        block->last == ex->state.last && is_false(term_and(ex->t, block->exists, ex->state.guard)))
      return block;
  }
  return NULL;
}

static Block *source_block(Executor *ex, AllocationRequest allocation) {
  uint64_t key = allocation_key(ex, allocation);
  Block *block = MAP_GET(&source_objects(ex->enc)->by_key, key);
  if (block) {
    Term escaped = escaped_before(ex->enc, block, event_count(ex->enc));
    set_escaped(ex->enc, block, term_and_not(ex->t, escaped, ex->state.guard), false);
    return block;
  }
  if (allocation.on_heap && (block = heap_block_of_other_paths(ex, allocation))) return block;
  block = new_local(ex, allocation);
  block->group = new_group(ex->enc);
  MAP_PUT(ex->arena, &source_objects(ex->enc)->by_key, key, block);
  return block;
}

Block *allocate_in_source(Executor *ex, AllocationRequest allocation, Term *group) {
  Block *block = source_block(ex, allocation);
  *group = id_number(ex->enc, block->group);
  block->exists = term_or(ex->t, block->exists, ex->state.guard);
  return record_execution(ex)->block = block;
}

Term regroup_in_source(Executor *ex, bool is_launder) {
  source_objects(ex->enc)->changes_groups = true;
  if (!is_launder) return id_number(ex->enc, STRIPPED_GROUP);
  return id_number(ex->enc, record_execution(ex)->group = new_group(ex->enc));
}

bool source_changes_groups(Encoding *enc) {
  return source_objects(enc)->changes_groups;
}

Block *source_block_of(Encoding *enc, const IrInst *alloca) {
  return MAP_GET(&source_objects(enc)->by_key, key_of(0, alloca, 0));
}
