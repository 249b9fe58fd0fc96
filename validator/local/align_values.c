// Values go by their names, and then by their shapes and operands, in order within aligned blocks.
#include "validator/local/aligners.h"

// How far ahead in a block an instruction's partner may be.
enum { MAX_SKIPPED = 200 };

static void match_values(Alignment *a, const IrValue *source, const IrValue *target) {
  if (!source || !target || source->type->hash != target->type->hash ||
      a->other_value[SOURCE][source->index] || a->other_value[TARGET][target->index])
    return;
  const IrInst *x = source->inst, *y = target->inst;
  if (x && (ir_is_static_alloca(x) || ir_is_static_alloca(y))) {
    bool is_same_slot = ir_is_static_alloca(x) && ir_is_static_alloca(y) && x->align <= y->align &&
                        a->sides[TARGET].flow.nest->has_lifetime[target->index] <=
                            a->sides[SOURCE].flow.nest->has_lifetime[source->index] &&
                        x->allocated->stride == y->allocated->stride &&
                        x->operand_count == y->operand_count &&
                        (!x->operand_count || x->operands[0]->words[0] == y->operands[0]->words[0]);
    if (!is_same_slot) return;
  }
  a->replacement[source->index] = a->other_value[SOURCE][source->index] = target;
  a->other_value[TARGET][target->index] = source;
}

static void match_named_values(Alignment *a) {
  NameMap targets = {0};
  for (size_t s = SIDES; s-- > 0;) {
    const LocalSide *side = &a->sides[s];
    for (uint32_t at = 0; at < side->flow.nest->count; at++) {
      const IrBlock *block = side->flow.nest->order[at];
      for (uint32_t i = 0; i < block->inst_count; i++) {
        const IrValue *value = block->insts[i].result;
        if (!value || !has_own_name(value->name) || side->meaning[value->index]) continue;
        if (s == TARGET)
          name_map_put(a->arena, &targets, value->name, value);
        else
          match_values(a, value, name_map_get(&targets, value->name));
      }
    }
  }
}

typedef struct InstructionPair {
  const IrInst *source, *target;
} InstructionPair;

typedef VEC(InstructionPair) InstructionPairs;

typedef struct ValueAligner {
  Alignment *a;
  InstructionPairs pairs;
  bool *is_paired; // by the index of the target's instruction
  IrUses uses[SIDES];
} ValueAligner;

// Lists the values that two instructions use in the same places. Returns how many there are.
static size_t pair_uses(ValueAligner *aligner, const IrInst *x, const IrInst *y) {
  Alignment *a = aligner->a;
  IrUses *uses = aligner->uses;
  if (x->op != y->op) return 0;
  if (x->op != IR_PHI) {
    resolved_uses(a->arena, &a->sides[SOURCE], x, &uses[SOURCE]);
    resolved_uses(a->arena, &a->sides[TARGET], y, &uses[TARGET]);
    return uses[SOURCE].count == uses[TARGET].count ? uses[SOURCE].count : 0;
  }
  uses[SOURCE].count = uses[TARGET].count = 0;
  for (uint32_t i = 0; i < x->operand_count; i++) {
    const IrBlock *from = a->other_block[SOURCE][x->blocks[i]->index];
    uint32_t j = i < y->operand_count && y->blocks[i] == from ? i : 0;
    while (from && j < y->operand_count && y->blocks[j] != from) j++;
    if (!from || j == y->operand_count) continue;
    PUSH(a->arena, &uses[SOURCE], resolved(&a->sides[SOURCE], x->operands[i]));
    PUSH(a->arena, &uses[TARGET], resolved(&a->sides[TARGET], y->operands[j]));
  }
  return uses[SOURCE].count;
}

static bool uses_agree(ValueAligner *aligner, const IrInst *x, const IrInst *y) {
  for (size_t i = 0, count = pair_uses(aligner, x, y); i < count; i++) {
    const IrValue *ours = aligner->uses[SOURCE].items[i], *theirs = aligner->uses[TARGET].items[i];
    const IrValue *expected = ours->kind == IR_REGISTER ? aligner->a->other_value[SOURCE][ours->index] : ours;
    if (expected && expected != theirs && (expected->kind == IR_REGISTER || expected->hash != theirs->hash))
      return false;
  }
  return true;
}

// The target's `y` uses whatever has taken the place of the values that the source's `x` uses.
static void learn_from_uses(ValueAligner *aligner, const IrInst *x, const IrInst *y) {
  Alignment *a = aligner->a;
  for (size_t i = 0, count = pair_uses(aligner, x, y); i < count; i++) {
    const IrValue *ours = aligner->uses[SOURCE].items[i], *theirs = aligner->uses[TARGET].items[i];
    if (ours->kind != IR_REGISTER || a->replacement[ours->index] || ours->type->hash != theirs->type->hash)
      continue;
    if (definition_of(ours))
      a->replacement[ours->index] = theirs;
    else if (ours->inst && theirs->kind == IR_REGISTER && theirs->inst)
      match_values(a, ours, theirs);
  }
}

// The position of x's partner among `ys`, from `next` on; past the end if it has none.
static size_t find_partner(ValueAligner *aligner, const IrInst *x, const Instructions *ys, size_t next) {
  Alignment *a = aligner->a;
  const IrValue *known = x->result ? a->other_value[SOURCE][x->result->index] : NULL;
  size_t fallback = ys->count;
  uint64_t shape = shape_of(x);
  for (size_t j = next; j < ys->count && j < next + MAX_SKIPPED; j++) {
    const IrInst *y = ys->items[j];
    if (known && y->result == known) return j;
    if (known || x->op != y->op || (y->result && a->other_value[TARGET][y->result->index])) continue;
    if (x->result && (!y->result || has_own_name(x->result->name) || has_own_name(y->result->name))) continue;
    bool is_alike = shape_of(y) == shape;
    if (is_alike && uses_agree(aligner, x, y)) return j;
    if (j == next && (x == ir_terminator(x->block) || !ir_is_pure_operation(x)) && (is_alike || !x->result))
      fallback = j;
  }
  return fallback;
}

static void pair_up(ValueAligner *aligner, const IrInst *x, const IrInst *y) {
  if (aligner->a->other_inst[x->index] || aligner->is_paired[y->index]) return;
  aligner->a->other_inst[x->index] = y;
  aligner->is_paired[y->index] = true;
  PUSH(aligner->a->arena, &aligner->pairs, (InstructionPair){x, y});
}

static void align_list(ValueAligner *aligner, const Instructions *xs, const Instructions *ys) {
  for (size_t i = 0, next = 0; i < xs->count; i++) {
    const IrInst *x = xs->items[i];
    size_t j = find_partner(aligner, x, ys, x->op == IR_PHI ? 0 : next);
    if (j == ys->count) continue;
    match_values(aligner->a, x->result, ys->items[j]->result);
    pair_up(aligner, x, ys->items[j]);
    next = j + 1;
  }
}

static bool has_known_operand(const Alignment *a, const IrInst *x) {
  for (uint32_t i = 0; i < x->operand_count; i++)
    if (x->operands[i]->kind == IR_REGISTER && a->other_value[SOURCE][x->operands[i]->index]) return true;
  return false;
}

static void pair_with_only_fit(ValueAligner *aligner, const IrInst *x, const Instructions *ys) {
  const IrInst *only = NULL;
  if (ys->count > MAX_SKIPPED || x->op == IR_PHI || x->op == IR_ALLOCA ||
      (ys->count > 1 && !has_known_operand(aligner->a, x)))
    return;
  for (size_t i = 0; i < ys->count; i++) {
    if (aligner->is_paired[ys->items[i]->index] || !uses_agree(aligner, x, ys->items[i])) continue;
    if (only) return;
    only = ys->items[i];
  }
  if (!only) return;
  match_values(aligner->a, x->result, only->result);
  pair_up(aligner, x, only);
}

// Instructions that have moved to another block, as when a pass splits or merges blocks.
static void align_moved(ValueAligner *aligner) {
  Alignment *a = aligner->a;
  MAP(Instructions *) by_shape = {0};
  for (size_t s = SIDES; s-- > 0;) {
    const LoopNest *nest = a->sides[s].flow.nest;
    for (uint32_t at = 0; at < nest->count; at++) {
      for (const IrInst *inst = nest->order[at]->insts; inst <= ir_terminator(nest->order[at]); inst++) {
        if (s == TARGET ? aligner->is_paired[inst->index] : a->other_inst[inst->index] != NULL) continue;
        const IrValue *partner = inst->result ? a->other_value[s][inst->result->index] : NULL;
        if (partner && s == SOURCE) pair_up(aligner, inst, partner->inst);
        if (partner || (inst->result && has_own_name(inst->result->name)) ||
            !(inst->callee || !inst->block_count))
          continue;
        Instructions *alike = MAP_ENTRY(a->arena, &by_shape, shape_of(inst));
        if (s == TARGET) PUSH(a->arena, alike, inst);
        if (s == SOURCE) pair_with_only_fit(aligner, inst, alike);
      }
    }
  }
}

void align_values(Alignment *a) {
  ValueAligner aligner = {.a = a,
                          .is_paired = NEW_ARRAY(a->arena, bool, a->sides[TARGET].function->inst_count)};
  const LocalSide *source = &a->sides[SOURCE], *target = &a->sides[TARGET];
  for (uint32_t i = 0; i < source->function->param_count; i++)
    match_values(a, &source->function->params[i], &target->function->params[i]);
  match_named_values(a);

  // If some allocas have gone, their users tell the rest apart.
  if (source->allocas.count == target->allocas.count)
    align_list(&aligner, &source->allocas, &target->allocas);
  for (uint32_t at = 0; at < source->flow.nest->count; at++) {
    const IrBlock *x = source->flow.nest->order[at], *y = a->other_block[SOURCE][x->index];
    if (!y) continue;
    align_list(&aligner, &source->arriving[x->index], &target->arriving[y->index]);
    align_list(&aligner, &source->body[x->index], &target->body[y->index]);
  }
  align_moved(&aligner);
  for (size_t i = 0; i < aligner.pairs.count; i++)
    learn_from_uses(&aligner, aligner.pairs.items[i].source, aligner.pairs.items[i].target);
}
