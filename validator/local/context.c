#include "validator/local/context.h"

enum { MAX_INSTRUCTIONS = 400, MAX_CONDITIONS = 12, MAX_CONDITION_DEPTH = 3 };

typedef struct ContextSearch {
  Arena *arena;
  const LocalSide *source;
  bool (*is_used)(const void *context, const IrValue *value);
  const void *context;
  KnownValueList found;
  Map seen;
  uint32_t conditions;
} ContextSearch;

static void add_known(ContextSearch *search, KnownKind kind, const IrValue *value) {
  uint64_t key = (uint64_t)value->index * 4 + kind;
  if (map_get(&search->seen, key)) return;
  map_put(search->arena, &search->seen, key, 1);
  PUSH(search->arena, &search->found, (KnownValue){kind, value});
}

static bool is_relevant(const ContextSearch *search, const IrValue *value, uint32_t depth) {
  value = resolved(search->source, value);
  if (value->kind != IR_REGISTER) return false;
  if (search->is_used(search->context, value)) return true;
  const IrInst *inst = value->inst;
  for (uint32_t i = 0;
       inst && depth < MAX_CONDITION_DEPTH && ir_is_pure_operation(inst) && i < inst->operand_count; i++)
    if (is_relevant(search, inst->operands[i], depth + 1)) return true;
  return false;
}

static void add_condition(ContextSearch *search, const IrValue *condition, bool holds) {
  if (search->conditions == MAX_CONDITIONS || !is_relevant(search, condition, 0)) return;
  search->conditions++;
  add_known(search, holds ? KNOWN_TRUE : KNOWN_FALSE, resolved(search->source, condition));
}

// A GEP that stays within its object starts at a pointer that is no more null or poison than its result.
static void add_accessed(ContextSearch *search, const IrValue *pointer) {
  for (;; pointer = pointer->inst->operands[0]) {
    pointer = resolved(search->source, pointer);
    const IrValue *root = root_of(search->source, pointer);
    if (pointer->kind != IR_REGISTER || pointer->type->kind != IR_PTR || (root && root->inst)) return;
    if (search->is_used(search->context, pointer)) add_known(search, KNOWN_NON_NULL, pointer);
    const IrInst *inst = pointer->inst;
    if (!inst || !(inst->op == IR_LAUNDER || inst->op == IR_STRIP ||
                   (inst->op == IR_GEP && (inst->flags & IR_INBOUNDS))))
      return;
  }
}

static void add_defined(ContextSearch *search, const IrValue *value) {
  value = resolved(search->source, value);
  if (value->kind == IR_REGISTER && value->type->scalar_count == 1 && !root_of(search->source, value) &&
      search->is_used(search->context, value))
    add_known(search, KNOWN_DEFINED, value);
}

static void learn_from(ContextSearch *search, const IrInst *inst) {
  if (inst->op == IR_ASSUME) add_condition(search, inst->operands[0], true);
  if (inst->op == IR_SWITCH) add_defined(search, inst->operands[0]);
  bool accesses =
      (inst->op == IR_LOAD && inst->type->size) || (inst->op == IR_STORE && inst->operands[0]->type->size);
  if (accesses) add_accessed(search, inst->operands[inst->op == IR_STORE]);
  for (uint32_t i = 0; inst->callee && i < inst->operand_count && i < inst->attributes->param_count; i++) {
    const IrValueAttributes *param = &inst->attributes->params[i];
    if (!(param->flags & IR_NOUNDEF)) continue;
    if (param->dereferenceable || (param->flags & IR_NONNULL))
      add_accessed(search, inst->operands[i]);
    else
      add_defined(search, inst->operands[i]);
  }
}

// Whether every other way into the block comes from the block itself.
static bool is_only_way_in(const ControlFlow *flow, const IrBlock *from, const IrBlock *block) {
  const IrBlocks *all = &flow->predecessors[block->index];
  for (size_t i = 0; i < all->count; i++)
    if (all->items[i] != from && !ir_dominates(flow, block, all->items[i])) return false;
  return true;
}

KnownValueList known_before(const Partition *partition, const Region *region,
                            bool (*is_used)(const void *context, const IrValue *value), const void *context) {
  ContextSearch search = {partition->arena, &partition->alignment->sides[SOURCE], is_used,
                          .context = context};
  const ControlFlow *flow = &search.source->flow;
  size_t scanned = 0;
  for (const IrBlock *block = region->entry; block->index != 0 && scanned < MAX_INSTRUCTIONS;
       block = flow->dominator[block->index]) {
    const IrBlock *above = flow->dominator[block->index];
    const IrInst *exit = ir_terminator(above);
    if (exit->op == IR_BR && exit->block_count == 2 && exit->blocks[0] != exit->blocks[1] &&
        is_only_way_in(flow, above, block))
      add_condition(&search, exit->operands[0], exit->blocks[0] == block);
    const Instructions *body = &search.source->body[above->index];
    for (size_t i = body->count; i-- > 0; scanned++) learn_from(&search, body->items[i]);
  }
  return search.found;
}
