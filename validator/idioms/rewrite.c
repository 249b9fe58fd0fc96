// The operation goes before the loop. The loop then loses its writes, and either stays or runs its last round
// alone, which leaves the same values for the code after it.
#include "validator/idioms/rewrite.h"

#include "ir/analysis/induction_variables.h"
#include "validator/idioms/bulk_write.h"
#include "validator/idioms/last_round.h"
#include "validator/idioms/selection.h"

typedef struct Rewriter {
  Arena *arena;
  const IrFunction *source, *target;
  IrBuilder builder;
  const IrValue **copies; // by the source's register
  IrUses uses;
} Rewriter;

static const IrValue *copy_of(const IrValue *const *copies, const IrValue *value) {
  return value->kind == IR_REGISTER ? copies[value->index] : value;
}

static const IrValue *const *copied_uses(Rewriter *r, const IrValue *const *copies, const IrInst *inst) {
  ir_uses(r->arena, inst, &r->uses);
  for (size_t i = 0; i < r->uses.count; i++) r->uses.items[i] = copy_of(copies, r->uses.items[i]);
  return r->uses.items;
}

// The copy's blocks have the indices of the source's.
static const IrBlock *block_copy(const Rewriter *r, const IrBlock *block) {
  return &r->builder.blocks[block->index];
}

static void copy_instruction(Rewriter *r, IrInst inst) {
  const IrBlock **blocks = NEW_ARRAY(r->arena, const IrBlock *, inst.block_count);
  for (uint32_t i = 0; i < inst.block_count; i++) blocks[i] = block_copy(r, inst.blocks[i]);
  inst.blocks = blocks;
  if (inst.result) inst.result = r->copies[inst.result->index];
  ir_builder_add(&r->builder, block_copy(r, inst.block), inst, copied_uses(r, r->copies, &inst));
}

static void start_copy(Rewriter *r, uint32_t more_blocks) {
  const IrFunction *source = r->source;
  const IrType **types = NEW_ARRAY(r->arena, const IrType *, source->param_count);
  for (uint32_t i = 0; i < source->param_count; i++) types[i] = source->params[i].type;
  r->builder =
      ir_builder_start(r->arena, source, source->param_count, types, source->block_count + more_blocks);
  r->copies = NEW_ARRAY(r->arena, const IrValue *, source->register_count);
  for (uint32_t i = 0; i < source->param_count; i++) r->copies[i] = &r->builder.function->params[i];
  for (const IrBlock *block = source->blocks; block < source->blocks + source->block_count; block++) {
    ir_builder_block(&r->builder, block->name);
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
      if (inst->result)
        r->copies[inst->result->index] = ir_builder_register(&r->builder, inst->type, inst->result->name);
  }
}

static void emit_jump(const Emitter *e, const IrBlock *to) {
  emit_instruction(
      e, (IrInst){.op = IR_BR, .block_count = 1, .blocks = arena_copy(e->builder->arena, &to, sizeof to)},
      NULL);
}

// Returns a block without a terminator on the edge into the loop.
static const IrBlock *open_entry_edge(Rewriter *r, const Idiom *idiom) {
  IrInstList *insts = &r->builder.insts[idiom->entering->index];
  IrInst *branch = &insts->items[insts->count - 1];
  if (branch->op == IR_BR && branch->block_count == 1 && !branch->flags) {
    insts->count--;
    return block_copy(r, idiom->entering);
  }
  const IrBlock *between = ir_builder_block(&r->builder, "%idiom");
  for (uint32_t i = 0; i < branch->block_count; i++)
    if (branch->blocks[i] == block_copy(r, idiom->loop)) branch->blocks[i] = between;
  return between;
}

// A scan's first load stays too, since a target that no longer loops may keep it.
static void emit_first_round(Rewriter *r, const Emitter *e, const Idiom *idiom) {
  for (const IrInst *inst = idiom->loop->insts; inst < ir_terminator(idiom->loop); inst++) {
    if (inst->op == IR_PHI)
      e->first_round[inst->result->index] =
          copy_of(r->copies, inst->operands[inst->blocks[0] == idiom->loop]);
    else if (ir_is_pure_operation(inst) || idiom->kind == IDIOM_SCAN)
      e->first_round[inst->result->index] = emit_instruction(e, *inst, copied_uses(r, e->first_round, inst));
  }
}

static void rebuild_phi(const Emitter *e, IrInst *phi, const IrValue *original, const IrValue *last_round) {
  size_t entry = phi->blocks[0] == phi->block;
  phi->blocks[entry] = e->block;
  if (!last_round) return;
  phi->operands[0] = emit_advanced(e, in_first_round(e, original), last_round, ir_induction_step(original));
  phi->blocks[0] = e->block;
  phi->operand_count = phi->block_count = 1;
}

// With `last_round`, the loop runs only that one.
static void rebuild_loop(Rewriter *r, const Emitter *e, const Idiom *idiom, const IrValue *last_round) {
  static const IrAttributes NO_PROMISES = {0};
  IrInstList *insts = &r->builder.insts[idiom->loop->index];
  size_t kept = 0;
  for (size_t i = 0; i < insts->count; i++) {
    IrInst inst = insts->items[i];
    if (inst.op == IR_PHI) rebuild_phi(e, &inst, idiom->loop->insts[i].result, last_round);
    if (inst.op == IR_LOAD && idiom->kind == IDIOM_COPY)
      inst.attributes = &NO_PROMISES; // it sees other values now
    if (inst.op == IR_BR && last_round) {
      inst.blocks[0] = inst.blocks[inst.blocks[0] == inst.block];
      inst.operand_count = inst.flags = 0;
      inst.block_count = 1;
    }
    if (inst.result || inst.op == IR_BR) insts->items[kept++] = inst;
  }
  insts->count = kept;
}

static void replace_loop(Rewriter *r, const Idiom *idiom, bool keeps_loop) {
  Emitter e = {&r->builder, open_entry_edge(r, idiom),
               arena_copy(r->arena, r->copies, r->source->register_count * sizeof *r->copies),
               ir_scalar_type(r->arena, IR_INT, r->source->module->pointer_bits)};
  emit_first_round(r, &e, idiom);
  const IrValue *last_round = emit_last_round(&e, idiom);
  if (idiom->kind != IDIOM_SCAN) emit_bulk_write(&e, idiom, last_round, r->target->module);
  rebuild_loop(r, &e, idiom, keeps_loop ? NULL : last_round);
  emit_jump(&e, block_copy(r, idiom->loop));
}

const IrFunction *rewrite_idioms(Arena *arena, const IrFunction *source, const IrFunction *target) {
  if (!source->blocks || !target->blocks || source->module->pointer_bits > 64) return NULL;
  Replacements found = select_idioms(arena, source, target);
  if (!found.idioms.count) return NULL;
  Rewriter r = {.arena = arena, .source = source, .target = target};
  start_copy(&r, (uint32_t)found.idioms.count);
  for (const IrBlock *block = source->blocks; block < source->blocks + source->block_count; block++)
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) copy_instruction(&r, *inst);
  for (size_t i = 0; i < found.idioms.count; i++) {
    const Idiom *idiom = &found.idioms.items[i];
    replace_loop(&r, idiom, found.keeps_loops && idiom->kind != IDIOM_SCAN);
  }
  return ir_builder_finish(&r.builder);
}
