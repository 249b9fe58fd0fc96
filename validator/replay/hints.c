#include "validator/replay/hints.h"

#include "interpreter/operations.h"

enum { MAX_CALLEES = 16, MAX_STRIDE = 512 };

typedef struct Collector {
  Arena *arena;
  Hints hints;
  VEC(const IrFunction *) functions;
  Map seen_numbers;
} Collector;

static void add_number(Collector *collector, const uint64_t *words, const IrType *type) {
  uint64_t number = (uint64_t)sign_extend(words[0], lane_type(type)->bits);
  if (map_get(&collector->seen_numbers, number)) return;
  map_put(collector->arena, &collector->seen_numbers, number, 1);
  PUSH(collector->arena, &collector->hints.numbers, number);
}

static void add_ranges(Collector *collector, const IrValueAttributes *attributes, const IrType *type) {
  for (uint32_t i = 0; i < attributes->range_count; i++) {
    add_number(collector, attributes->ranges[i].low, type);
    add_number(collector, attributes->ranges[i].high, type);
  }
}

static void add_function(Collector *collector, const IrFunction *function) {
  for (size_t i = 0; i < collector->functions.count; i++)
    if (collector->functions.items[i] == function) return;
  if (function && function->blocks && collector->functions.count < MAX_CALLEES)
    PUSH(collector->arena, &collector->functions, function);
}

static void collect_inst(Collector *collector, const IrInst *inst) {
  Hints *hints = &collector->hints;
  for (uint32_t i = 0; i < inst->operand_count && inst->op != IR_ALLOCA; i++) {
    const IrValue *operand = inst->operands[i];
    if (operand->kind == IR_NUMBER) add_number(collector, operand->words, operand->type);
    if (operand->type->kind != IR_PTR || (operand->kind != IR_ADDRESS && operand->kind != IR_EXPRESSION))
      continue;
    if (inst->op == IR_ICMP) PUSH(collector->arena, &hints->pointers, operand);
    if (inst->op == IR_LOAD || (inst->op == IR_STORE && i == 1))
      PUSH(collector->arena, &hints->variables, operand);
  }
  for (uint32_t i = 0; i < inst->step_count && inst->op == IR_GEP && inst->operands[0]->inst &&
                       inst->operands[0]->inst->op == IR_PHI;
       i++) {
    const IrGepStep *step = &inst->steps[i];
    uint64_t stride =
        step->scale * (step->index && step->index->kind == IR_NUMBER ? step->index->words[0] : 1);
    if (stride && stride <= MAX_STRIDE) PUSH(collector->arena, &hints->strides, stride);
  }
  if ((inst->flags & IR_EXACT) &&
      inst->operands[1]->kind == IR_NUMBER) { // an array's length, from its two ends
    uint64_t divisor = inst->operands[1]->words[0];
    if (inst->op == IR_ASHR || inst->op == IR_LSHR) divisor = divisor < 64 ? UINT64_C(1) << divisor : 0;
    if (divisor && divisor <= MAX_STRIDE) PUSH(collector->arena, &hints->strides, divisor);
  }
  for (uint32_t i = 0; i < inst->clause_count; i++) {
    for (uint32_t j = 0; j < inst->clauses[i].count; j++) {
      const IrGlobal *type_info = operation_type_info(inst->clauses[i].type_infos[j]);
      if (type_info) PUSH(collector->arena, &hints->type_infos, type_info->name);
    }
  }
  if (inst->attributes) add_ranges(collector, &inst->attributes->result, inst->type);
  add_function(collector, ir_direct_callee(inst));
}

Hints hints_collect(Arena *arena, const ReplayPair *pair) {
  Collector collector = {.arena = arena};
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) add_function(&collector, pair->functions[side]);
  for (size_t i = 0; i < collector.functions.count; i++) {
    const IrFunction *function = collector.functions.items[i];
    add_ranges(&collector, &function->attributes->result, function->return_type);
    for (uint32_t j = 0; j < function->param_count; j++)
      add_ranges(&collector, &function->attributes->params[j], function->params[j].type);
    for (uint32_t j = 0; j < function->block_count; j++)
      for (uint32_t k = 0; k < function->blocks[j].inst_count; k++)
        collect_inst(&collector, &function->blocks[j].insts[k]);
  }
  return collector.hints;
}
