#include "validator/local/alignment.h"

#include <ctype.h>

// How far ahead in a block an instruction's partner may be.
enum { MAX_SKIPPED = 200 };

// A number says only where a value stands.
static bool has_name(const char *name) {
  return name && !isdigit((unsigned char)name[1]);
}

// Leaves out what passes often change, such as flags, and all that needs the other side to be aligned first.
static uint64_t shape_of(const IrInst *inst) {
  uint64_t shape = hash_mix(hash_mix(inst->op, inst->type->hash), inst->predicate);
  if (inst->op == IR_PHI) return shape;
  if (inst->op == IR_ALLOCA) shape = hash_mix(shape, inst->allocated->stride);
  if (inst->callee && inst->callee->kind != IR_REGISTER) shape = hash_mix(shape, inst->callee->hash);
  for (uint32_t i = 0; i < inst->operand_count; i++)
    shape = hash_mix(shape, inst->operands[i]->kind == IR_REGISTER ? 0 : inst->operands[i]->hash);
  return hash_mix(shape, inst->block_count);
}

typedef struct BlockAligner {
  Alignment *a;
  uint64_t *shapes[SIDES];
  IrBlocks matched; // the source's, in the order in which they were
} BlockAligner;

static void match_blocks(BlockAligner *aligner, const IrBlock *source, const IrBlock *target) {
  Alignment *a = aligner->a;
  if (a->other_block[SOURCE][source->index] || a->other_block[TARGET][target->index]) return;
  a->other_block[SOURCE][source->index] = target;
  a->other_block[TARGET][target->index] = source;
  PUSH(a->arena, &aligner->matched, source);
}

// What several blocks have in common tells nothing.
typedef struct KeyOwner {
  const IrBlock *block;
  uint32_t count;
} KeyOwner;

static void match_unique_blocks(BlockAligner *aligner) {
  Alignment *a = aligner->a;
  MAP(KeyOwner *) owners[SIDES] = {0};
  VEC(uint64_t) keys = {0};
  for (size_t s = 0; s < SIDES; s++) {
    const LoopNest *nest = a->sides[s].flow.nest;
    for (uint32_t at = 1; at < nest->count; at++) {
      const IrBlock *block = nest->order[at];
      const Instructions *body = &a->sides[s].body[block->index];
      uint64_t *shape = &aligner->shapes[s][block->index];
      for (size_t i = 0; i < body->count; i++) *shape = hash_mix(*shape, shape_of(body->items[i]));
      if (!has_name(block->name) && body->count < 3) continue;
      uint64_t key = has_name(block->name) ? hash_string(block->name) : *shape;
      KeyOwner *owner = MAP_ENTRY(a->arena, &owners[s], key);
      *owner = (KeyOwner){block, owner->count + 1};
      if (s == SOURCE) PUSH(a->arena, &keys, key);
    }
  }
  for (size_t i = 0; i < keys.count; i++) {
    const KeyOwner *source = MAP_GET(&owners[SOURCE], keys.items[i]),
                   *target = MAP_GET(&owners[TARGET], keys.items[i]);
    if (target && source->count == 1 && target->count == 1)
      match_blocks(aligner, source->block, target->block);
  }
}

static void match_neighbours(BlockAligner *aligner, const IrBlock *const *sources,
                             const IrBlock *const *targets, size_t count, bool needs_same_shape) {
  for (size_t i = 0; i < count; i++) {
    const IrBlock *x = sources[i], *y = targets[i];
    bool is_alike = aligner->shapes[SOURCE][x->index] == aligner->shapes[TARGET][y->index];
    if (!has_name(x->name) && !has_name(y->name) && (is_alike || !needs_same_shape))
      match_blocks(aligner, x, y);
  }
}

static void spread_from(BlockAligner *aligner, const IrBlock *source, bool needs_same_shape) {
  Alignment *a = aligner->a;
  const IrBlock *target = a->other_block[SOURCE][source->index];
  const IrInst *x = ir_terminator(source), *y = ir_terminator(target);
  if (x->op == y->op && x->block_count == y->block_count)
    match_neighbours(aligner, x->blocks, y->blocks, x->block_count, needs_same_shape);
  const IrBlocks *xs = &a->sides[SOURCE].flow.predecessors[source->index],
                 *ys = &a->sides[TARGET].flow.predecessors[target->index];
  if (xs->count == ys->count && needs_same_shape)
    match_neighbours(aligner, xs->items, ys->items, xs->count, true);
}

static void align_blocks(Alignment *a) {
  BlockAligner aligner = {.a = a};
  for (size_t s = 0; s < SIDES; s++)
    aligner.shapes[s] = NEW_ARRAY(a->arena, uint64_t, a->sides[s].function->block_count);
  match_blocks(&aligner, a->sides[SOURCE].function->blocks, a->sides[TARGET].function->blocks);
  match_unique_blocks(&aligner);
  // A block that differs is matched only once all that look the same have been.
  for (size_t sure = 0, loose = 0; loose < aligner.matched.count;) {
    bool needs_same_shape = sure < aligner.matched.count;
    spread_from(&aligner, aligner.matched.items[needs_same_shape ? sure++ : loose++], needs_same_shape);
  }
}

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
        if (!value || !has_name(value->name) || side->meaning[value->index]) continue;
        if (s == TARGET)
          name_map_put(a->arena, &targets, value->name, value);
        else
          match_values(a, value, name_map_get(&targets, value->name));
      }
    }
  }
}

typedef struct ValueAligner {
  Alignment *a;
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
    if (x->result && (!y->result || has_name(x->result->name) || has_name(y->result->name))) continue;
    bool is_alike = shape_of(y) == shape;
    if (is_alike && uses_agree(aligner, x, y)) return j;
    if (j == next && (x == ir_terminator(x->block) || !ir_is_pure_operation(x)) && (is_alike || !x->result))
      fallback = j;
  }
  return fallback;
}

typedef struct InstructionPair {
  const IrInst *source, *target;
} InstructionPair;
typedef VEC(InstructionPair) InstructionPairs;

static void align_list(ValueAligner *aligner, const Instructions *xs, const Instructions *ys,
                       InstructionPairs *pairs) {
  for (size_t i = 0, next = 0; i < xs->count; i++) {
    const IrInst *x = xs->items[i];
    size_t j = find_partner(aligner, x, ys, x->op == IR_PHI ? 0 : next);
    if (j == ys->count) continue;
    match_values(aligner->a, x->result, ys->items[j]->result);
    PUSH(aligner->a->arena, pairs, (InstructionPair){x, ys->items[j]});
    next = j + 1;
  }
}

static void match_scope_numbers(Alignment *a, Map *taken, uint32_t source, uint32_t target) {
  if (map_get(taken, source) || map_get(&a->source_scopes, target)) return;
  map_put(a->arena, taken, source, 1);
  map_put(a->arena, &a->source_scopes, target, source);
}

static void match_scopes(Alignment *a, Map *taken, IrScopes xs, IrScopes ys) {
  for (uint32_t i = 0; xs.count == ys.count && i < xs.count; i++) {
    match_scope_numbers(a, taken, xs.items[i].id, ys.items[i].id);
    match_scope_numbers(a, taken, xs.items[i].domain, ys.items[i].domain);
  }
}

static void align_scopes(Alignment *a, const InstructionPairs *pairs) {
  Map taken = {0};
  // One declaration looks like any other, so the accesses go first.
  for (uint32_t pass = 0; pass < 2; pass++) {
    for (const InstructionPair *pair = pairs->items; pair != pairs->items + pairs->count; pair++) {
      if ((pair->source->op == IR_SCOPE_DECL) != pass) continue;
      match_scopes(a, &taken, pair->source->alias_scopes, pair->target->alias_scopes);
      match_scopes(a, &taken, pair->source->noalias_scopes, pair->target->noalias_scopes);
    }
  }
  const LocalSide *target = &a->sides[TARGET];
  for (const Instructions *body = target->body; body < target->body + target->function->block_count; body++)
    for (size_t i = 0; i < body->count; i++)
      if (body->items[i]->op != IR_SCOPE_DECL &&
          (body->items[i]->alias_scopes.count || body->items[i]->noalias_scopes.count))
        PUSH(a->arena, &a->scoped, body->items[i]);
}

static uint32_t renumbered(const Map *numbers, uint32_t id) {
  uint64_t known = map_get(numbers, id);
  return known ? (uint32_t)known : id | 1U << 31;
}

IrScope scope_in_source(const Alignment *alignment, IrScope scope) {
  const Map *numbers = &alignment->source_scopes;
  scope.id = renumbered(numbers, scope.id);
  scope.domain = renumbered(numbers, scope.domain);
  return scope;
}

static void align_values(Alignment *a) {
  ValueAligner aligner = {.a = a};
  const LocalSide *source = &a->sides[SOURCE], *target = &a->sides[TARGET];
  for (uint32_t i = 0; i < source->function->param_count; i++)
    match_values(a, &source->function->params[i], &target->function->params[i]);
  match_named_values(a);
  InstructionPairs pairs = {0};
  // If some allocas have gone, their users tell the rest apart.
  if (source->allocas.count == target->allocas.count)
    align_list(&aligner, &source->allocas, &target->allocas, &pairs);
  for (uint32_t at = 0; at < source->flow.nest->count; at++) {
    const IrBlock *x = source->flow.nest->order[at], *y = a->other_block[SOURCE][x->index];
    if (!y) continue;
    align_list(&aligner, &source->arriving[x->index], &target->arriving[y->index], &pairs);
    align_list(&aligner, &source->body[x->index], &target->body[y->index], &pairs);
  }
  for (size_t i = 0; i < pairs.count; i++)
    learn_from_uses(&aligner, pairs.items[i].source, pairs.items[i].target);
  align_scopes(a, &pairs);
}

Alignment align_functions(Arena *arena, const IrFunction *source, const IrFunction *target) {
  Alignment a = {.arena = arena,
                 .sides = {local_side(arena, source), local_side(arena, target)},
                 .replacement = NEW_ARRAY(arena, const IrValue *, source->register_count),
                 .slots = NEW_ARRAY(arena, struct SlotTable *, SIDES)};
  for (size_t s = 0; s < SIDES; s++) {
    a.other_block[s] = NEW_ARRAY(arena, const IrBlock *, a.sides[s].function->block_count);
    a.other_value[s] = NEW_ARRAY(arena, const IrValue *, a.sides[s].function->register_count);
  }
  align_blocks(&a);
  align_values(&a);
  return a;
}
