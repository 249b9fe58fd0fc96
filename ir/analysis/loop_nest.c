#include "ir/analysis/loop_nest.h"

#include "support/vec.h"

typedef VEC(const IrBlock *) BlockList;

// Tarjan's algorithm, on the blocks whose `region` is the current one.
typedef struct Sorter {
  Arena *arena;
  LoopNest *nest;
  uint32_t *region, *number, *lowest;
  uint32_t regions, visits;
  BlockList stack;
} Sorter;

typedef VEC(BlockList) Components;

static void visit(Sorter *s, const IrBlock *block, uint32_t region, Components *found) {
  s->number[block->index] = s->lowest[block->index] = ++s->visits;
  PUSH(s->arena, &s->stack, block);
  const IrInst *exit = ir_terminator(block);
  for (uint32_t i = exit->block_count; i-- > 0;) {
    uint32_t next = exit->blocks[i]->index;
    if (s->region[next] == region && !s->number[next]) visit(s, exit->blocks[i], region, found);
    if (s->region[next] == region && s->lowest[next] < s->lowest[block->index])
      s->lowest[block->index] = s->lowest[next];
  }
  if (s->lowest[block->index] != s->number[block->index]) return;
  BlockList component = {0}; // its first visited block comes last
  s->regions++;
  do {
    PUSH(s->arena, &component, s->stack.items[--s->stack.count]);
    s->region[component.items[component.count - 1]->index] = s->regions;
  } while (component.items[component.count - 1] != block);
  PUSH(s->arena, found, component);
}

static bool branches_to(const IrBlock *from, const IrBlock *to) {
  const IrInst *exit = ir_terminator(from);
  for (uint32_t i = 0; i < exit->block_count; i++)
    if (exit->blocks[i] == to) return true;
  return false;
}

static void place_components(Sorter *s, const Components *components);

static void place_component(Sorter *s, BlockList blocks) {
  LoopNest *nest = s->nest;
  const IrBlock *header = blocks.items[blocks.count - 1];
  uint32_t at = nest->count++, region = s->region[header->index];
  nest->order[at] = header;
  nest->position[header->index] = at;
  if (blocks.count == 1 && !branches_to(header, header)) return;
  s->region[header->index] = ++s->regions;
  for (size_t i = 0; i < blocks.count; i++) s->number[blocks.items[i]->index] = 0;
  Components inner = {0};
  for (size_t i = blocks.count; i-- > 0;)
    if (s->region[blocks.items[i]->index] == region && !s->number[blocks.items[i]->index])
      visit(s, blocks.items[i], region, &inner);
  place_components(s, &inner);
  nest->loop_end[at] = nest->count;
}

static void place_components(Sorter *s, const Components *components) {
  for (size_t i = components->count; i-- > 0;) place_component(s, components->items[i]);
}

static void find_latch_tests(LoopNest *nest) {
  for (uint32_t at = 0; at < nest->count; at++) {
    const IrInst *exit = ir_terminator(nest->order[at]);
    for (uint32_t i = 0; i < exit->block_count && exit->op != IR_INVOKE; i++) {
      uint32_t header = nest->position[exit->blocks[i]->index];
      for (uint32_t j = 0; j < exit->block_count && header <= at; j++) {
        uint32_t other = nest->position[exit->blocks[j]->index];
        if (other < header || other >= nest->loop_end[header]) nest->tests_at_latch[header] = true;
      }
    }
  }
}

// `innermost_end` gives, by position, where the innermost loop around it ends.
static void note_use(LoopNest *nest, const uint32_t *innermost_end, const IrValue *value,
                     const IrBlock *user) {
  if (!value || value->kind != IR_REGISTER || !value->inst) return;
  nest->is_used[value->index] = true;
  uint32_t defined = nest->position[value->inst->block->index], used = nest->position[user->index];
  if (innermost_end[defined] && (used >= innermost_end[defined] || used < defined))
    nest->outlives_loop[value->index] = true;
}

static void note_lifetime(LoopNest *nest, const IrValue *pointer) {
  while (pointer->kind == IR_REGISTER && pointer->inst &&
         (pointer->inst->op == IR_BITCAST || pointer->inst->op == IR_GEP))
    pointer = pointer->inst->operands[0];
  if (pointer->kind == IR_REGISTER) nest->has_lifetime[pointer->index] = true;
}

static void note_uses(LoopNest *nest, const uint32_t *innermost_end, const IrInst *inst) {
  for (uint32_t i = 0; i < inst->operand_count; i++)
    note_use(nest, innermost_end, inst->operands[i], inst->op == IR_PHI ? inst->blocks[i] : inst->block);
  for (uint32_t i = 0; i < inst->step_count; i++)
    note_use(nest, innermost_end, inst->steps[i].index, inst->block);
  for (uint32_t i = 0; i < inst->bundle_count; i++)
    for (uint32_t j = 0; j < inst->bundles[i].count; j++)
      note_use(nest, innermost_end, inst->bundles[i].operands[j], inst->block);
  note_use(nest, innermost_end, inst->callee, inst->block);
  if (inst->op == IR_LIFETIME_START) note_lifetime(nest, inst->operands[0]);
}

static void study_registers(Arena *arena, LoopNest *nest) {
  uint32_t *innermost_end = NEW_ARRAY(arena, uint32_t, nest->count);
  for (uint32_t header = 0; header < nest->count; header++)
    for (uint32_t at = header; at < nest->loop_end[header]; at++) innermost_end[at] = nest->loop_end[header];
  for (uint32_t at = 0; at < nest->count; at++)
    for (uint32_t i = 0; i < nest->order[at]->inst_count; i++)
      note_uses(nest, innermost_end, &nest->order[at]->insts[i]);
}

const LoopNest *ir_loop_nest(Arena *arena, const IrFunction *function) {
  uint32_t blocks = function->block_count;
  LoopNest *nest = NEW(arena, LoopNest);
  *nest = (LoopNest){0,
                     NEW_ARRAY(arena, const IrBlock *, blocks),
                     NEW_ARRAY(arena, uint32_t, blocks),
                     NEW_ARRAY(arena, uint32_t, blocks),
                     NEW_ARRAY(arena, bool, blocks),
                     NEW_ARRAY(arena, bool, function->register_count),
                     NEW_ARRAY(arena, bool, function->register_count),
                     NEW_ARRAY(arena, bool, function->register_count)};
  Sorter sorter = {.arena = arena,
                   .nest = nest,
                   .region = NEW_ARRAY(arena, uint32_t, blocks),
                   .number = NEW_ARRAY(arena, uint32_t, blocks),
                   .lowest = NEW_ARRAY(arena, uint32_t, blocks)};
  Components components = {0};
  visit(&sorter, &function->blocks[0], 0, &components);
  place_components(&sorter, &components);
  find_latch_tests(nest);
  study_registers(arena, nest);

  return nest;
}
