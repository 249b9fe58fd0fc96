#include "validator/idioms/selection.h"

#include "encoder/calls/summary.h"
#include "ir/analysis/characters.h"
#include "ir/library.h"
#include "validator/local/alignment.h"

static bool repeats_itself(const IrBlock *block) {
  const IrInst *branch = ir_terminator(block);
  return branch->op == IR_BR && branch->block_count == 2 && branch->operands[0]->kind == IR_REGISTER &&
         (branch->blocks[0] == block || branch->blocks[1] == block);
}

static bool is_bulk_write(const IrInst *inst) {
  return inst->op >= IR_MEMCPY && inst->op <= IR_MEMSET;
}

// The size of the characters that a call counts, or 0.
static uint64_t character_size(const IrInst *inst) {
  const IrFunction *callee = inst->op == IR_CALL ? ir_direct_callee(inst) : NULL;
  return callee ? ir_character_size(callee) : 0;
}

typedef struct Census {
  uint32_t loops, operations; // loops of one block; bulk operations outside those
  uint32_t choices;           // as in a trip count that may be clamped
} Census;

static Census take_census(const IrFunction *function) {
  Census census = {0};
  for (const IrBlock *block = function->blocks; block < function->blocks + function->block_count; block++) {
    census.loops += repeats_itself(block);
    for (const IrInst *inst = block->insts; inst < ir_terminator(block) && !repeats_itself(block); inst++) {
      census.operations += is_bulk_write(inst) || character_size(inst);
      census.choices +=
          inst->op == IR_SELECT || (inst->op >= IR_SMIN && inst->op <= IR_UMAX) || inst->op == IR_USUB_SAT;
    }
  }
  return census;
}

static bool promises_a_value(const IrValueAttributes *attributes) {
  return attributes->align || attributes->dereferenceable || attributes->dereferenceable_or_null ||
         attributes->range_count;
}

// The source will call this declaration, and so take its attributes as true.
static bool is_plain_declaration(Arena *arena, const IrFunction *function) {
  const IrAttributes *declared = function->attributes;
  IrFunction bare = *function;
  bare.attributes = function->library;
  IrAttributes beyond = summary_beyond(arena, declared, declared_summary(arena, &bare));
  return !first_attribute(&beyond) && !(declared->flags & IR_NOBUILTIN) && !declared->calling_convention &&
         !promises_a_value(&declared->result) && !promises_a_value(&declared->params[0]);
}

static const IrInst *find_measuring_call(Arena *arena, const IrFunction *target, uint64_t size) {
  for (const IrBlock *block = target->blocks; block < target->blocks + target->block_count; block++)
    for (const IrInst *inst = block->insts; inst < ir_terminator(block); inst++)
      if (character_size(inst) == size && ir_library_call_fits(ir_direct_callee(inst)->libfunc, inst) &&
          inst->type->bits == target->module->pointer_bits &&
          is_plain_declaration(arena, ir_direct_callee(inst)))
        return inst;
  return NULL;
}

static bool still_does_the_work(const Idiom *idiom, const IrBlock *partner) {
  if (!partner || !repeats_itself(partner)) return false;
  for (const IrInst *inst = partner->insts; inst < ir_terminator(partner); inst++)
    if (inst->op == IR_STORE || is_bulk_write(inst)) return true;
  return idiom->kind == IDIOM_SCAN;
}

Replacements select_idioms(Arena *arena, const IrFunction *source, const IrFunction *target) {
  Census before = take_census(source), after = take_census(target);
  Replacements found = {.keeps_loops = after.loops >= before.loops};
  if (!before.loops || after.operations <= before.operations) return found;
  Alignment alignment = align_functions(arena, source, target);
  for (const IrBlock *block = source->blocks; block < source->blocks + source->block_count; block++) {
    const IrBlocks *from = &alignment.sides[SOURCE].flow.predecessors[block->index];
    Idiom idiom;
    if (!repeats_itself(block) || from->count != 2 ||
        !recognise_idiom(arena, block, from->items[from->items[0] == block], &idiom) ||
        still_does_the_work(&idiom, alignment.other_block[SOURCE][block->index]))
      continue;
    idiom.test.starts_within_bound = after.choices <= before.choices;
    if (idiom.kind == IDIOM_SCAN)
      idiom.measuring = find_measuring_call(arena, target, (uint64_t)idiom.stride);
    if (idiom.kind != IDIOM_SCAN || idiom.measuring) PUSH(arena, &found.idioms, idiom);
  }
  return found;
}
