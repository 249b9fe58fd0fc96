#include "validator/local/reshape.h"

#include "support/text.h"

#include "ir/builder.h"
#include "validator/local/reshape_plan.h"

// A phi of the copy, whose edges are added as they are made.
typedef struct OpenPhi {
  IrUses values;
  IrBlocks edges;
} OpenPhi;

typedef struct Reshaper {
  const Alignment *alignment;
  size_t side;
  const ReshapePlan *plan;
  Arena *arena;
  IrBuilder ir;
  const IrValue **values; // by register
  const IrBlock **heads;  // by block
  OpenPhi *phis;          // by register
  IrBlocks pending;
  IrUses uses;
} Reshaper;

// Partners get one name, so that they find each other again.
static const char *shared_name(const Reshaper *r, const char *own, const char *other, char kind,
                               uint32_t source_index) {
  if (!other || (has_own_name(own) && string_equal(own, other))) return own;
  return arena_printf(r->arena, "%%%c %u", kind, source_index);
}

static const IrValue *new_register(Reshaper *r, const IrValue *old) {
  const IrValue *other = r->alignment->other_value[r->side][old->index];
  uint32_t index = r->side == SOURCE || !other ? old->index : other->index;
  return ir_builder_register(&r->ir, old->type,
                             shared_name(r, old->name, other ? other->name : NULL, 'v', index));
}

static const IrValue *copy_of(Reshaper *r, const IrValue *value) {
  if (value->kind != IR_REGISTER) return value;
  if (!r->values[value->index]) r->values[value->index] = new_register(r, value);
  return r->values[value->index];
}

static const IrValue *value_on_edge(Reshaper *r, const IrInst *phi, const IrBlock *from) {
  uint32_t edge = 0;
  while (phi->blocks[edge] != from) edge++;
  return copy_of(r, phi->operands[edge]);
}

static void copy_body(Reshaper *r, const IrBlock *block, const IrBlock *into);

static const IrBlock *duplicate(Reshaper *r, const IrBlock *from, const IrBlock *block) {
  const IrBlock *copy = ir_builder_block(&r->ir, r->side == SOURCE ? "%source copy" : "%target copy");
  for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
    if (inst->result)
      r->values[inst->result->index] =
          inst->op == IR_PHI ? value_on_edge(r, inst, from) : new_register(r, inst->result);
  copy_body(r, block, copy);
  return copy;
}

// `tail` is the part of the copy of `from` that has its terminator.
static const IrBlock *copy_edge(Reshaper *r, const IrBlock *from, const IrBlock *tail, const IrBlock *to) {
  if (r->plan->is_duplicated[to->index]) return duplicate(r, from, to);
  for (const IrInst *phi = to->insts; phi->op == IR_PHI; phi++) {
    PUSH(r->arena, &r->phis[phi->result->index].values, value_on_edge(r, phi, from));
    PUSH(r->arena, &r->phis[phi->result->index].edges, tail);
  }
  if (r->heads[to->index]) return r->heads[to->index];
  const IrBlock *other = r->alignment->other_block[r->side][to->index];
  uint32_t index = r->side == SOURCE || !other ? to->index : other->index;
  PUSH(r->arena, &r->pending, to);
  return r->heads[to->index] =
             ir_builder_block(&r->ir, shared_name(r, to->name, other ? other->name : NULL, 'b', index));
}

static void copy_instruction(Reshaper *r, const IrInst *inst, const IrBlock *into) {
  IrInst copy = *inst;
  const IrBlock *only = constant_successor(inst);
  if (only) copy.op = IR_BR, copy.operand_count = 0, copy.block_count = 1;
  if (inst->result) copy.result = copy_of(r, inst->result);
  ir_uses(r->arena, &copy, &r->uses);
  for (size_t i = 0; i < r->uses.count; i++) r->uses.items[i] = copy_of(r, r->uses.items[i]);
  const IrBlock **successors = copy.blocks = NEW_ARRAY(r->arena, const IrBlock *, copy.block_count);
  ir_builder_add(&r->ir, into, copy, r->uses.items);
  for (uint32_t i = 0; i < copy.block_count; i++)
    successors[i] = copy_edge(r, inst->block, into, only ? only : inst->blocks[i]);
}

static void copy_body(Reshaper *r, const IrBlock *block, const IrBlock *into) {
  for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++) {
    if (inst->op == IR_PHI || ir_is_static_alloca(inst) || r->plan->is_dropped[inst->index]) continue;
    if (r->plan->anchor[inst->index]) {
      const IrBlock *next =
          ir_builder_block(&r->ir, arena_printf(r->arena, "%%cut %u", r->plan->anchor[inst->index]));
      ir_builder_jump(&r->ir, into, next);
      into = next;
    }
    copy_instruction(r, inst, into);
  }
}

static void close_phis(Reshaper *r, const IrBlock *block) {
  for (uint32_t i = 0; block->insts[i].op == IR_PHI; i++) {
    const OpenPhi *open = &r->phis[block->insts[i].result->index];
    IrInst *phi = &r->ir.insts[r->heads[block->index]->index].items[i];
    phi->operand_count = phi->block_count = (uint32_t)open->edges.count;
    phi->operands = open->values.items;
    phi->blocks = open->edges.items;
  }
}

static const IrFunction *reshaped(const Alignment *alignment, size_t side, const ReshapePlan *plan) {
  Arena *arena = alignment->arena;
  const IrFunction *function = alignment->sides[side].function;
  const IrType **types = NEW_ARRAY(arena, const IrType *, function->param_count);
  for (uint32_t i = 0; i < function->param_count; i++) types[i] = function->params[i].type;
  Reshaper r = {alignment,
                side,
                plan,
                arena,
                ir_builder_start(arena, function, function->param_count, types,
                                 function->block_count + plan->more_blocks),
                .values = NEW_ARRAY(arena, const IrValue *, function->register_count),
                .heads = NEW_ARRAY(arena, const IrBlock *, function->block_count),
                .phis = NEW_ARRAY(arena, OpenPhi, function->register_count)};
  for (uint32_t i = 0; i < function->param_count; i++) r.values[i] = &r.ir.function->params[i];
  r.heads[0] = ir_builder_block(&r.ir, function->blocks[0].name);
  PUSH(arena, &r.pending, function->blocks);
  const Instructions *allocas = &alignment->sides[side].allocas;
  for (size_t i = 0; i < allocas->count; i++) copy_instruction(&r, allocas->items[i], r.heads[0]);
  for (size_t i = 0; i < r.pending.count; i++) {
    const IrBlock *block = r.pending.items[i];
    for (const IrInst *phi = block->insts; phi->op == IR_PHI; phi++) {
      IrInst copy = *phi;
      copy.result = copy_of(&r, phi->result);
      ir_builder_add(&r.ir, r.heads[block->index], copy, NULL);
    }
    copy_body(&r, block, r.heads[block->index]);
  }
  for (size_t i = 0; i < r.pending.count; i++) close_phis(&r, r.pending.items[i]);
  return ir_builder_finish(&r.ir);
}

// An alloca is dead from the start even if its llvm.lifetime.start is behind a branch that is never taken.
static bool revives_alloca(const LocalSide *original, const LocalSide *copy) {
  for (size_t i = 0; i < original->allocas.count; i++) {
    uint32_t before = original->allocas.items[i]->result->index,
             after = copy->allocas.items[i]->result->index;
    if (original->flow.nest->has_lifetime[before] && !copy->flow.nest->has_lifetime[after] &&
        copy->flow.nest->is_used[after])
      return true;
  }
  return false;
}

const Alignment *reshape(const Alignment *alignment) {
  ReshapePlan plans[SIDES];
  plan_reshaping(alignment, plans);
  if (!plans[SOURCE].changes && !plans[TARGET].changes) return alignment;
  const IrFunction *source = reshaped(alignment, SOURCE, &plans[SOURCE]),
                   *target = reshaped(alignment, TARGET, &plans[TARGET]);
  Alignment copies = align_functions(alignment->arena, source, target);
  if (revives_alloca(&alignment->sides[TARGET], &copies.sides[TARGET])) return alignment;
  return arena_copy(alignment->arena, &copies, sizeof copies);
}
