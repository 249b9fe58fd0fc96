#include "encoder/loops/carried.h"

#include "encoder/execute/control.h"
#include "encoder/semantics/instructions.h"
#include "encoder/semantics/operands.h"
#include "ir/analysis/dominators.h"
#include "ir/uses.h"

#include <string.h>

static void add_slots(Executor *ex, Slots *slots, const IrInst *inst) {
  if (!inst->result || !ex->frame->nest->is_used[inst->result->index]) return;
  for (uint32_t i = 0; i < inst->type->scalar_count; i++)
    PUSH(ex->arena, slots, (Slot){inst->result, inst->type->scalars[i].type, i, ir_is_pure_operation(inst)});
}

// Of all that a round computes, only what dominates the cut point can be used after it.
static void add_dominators(Executor *ex, const ControlFlow *flow, const CutLoop *loop, const IrBlock *block,
                           Slots *slots) {
  if (block != loop->header) add_dominators(ex, flow, loop, flow->dominator[block->index], slots);
  for (uint32_t i = 0; i < block->inst_count; i++)
    if (block->insts[i].result && ir_is_available(flow, block->insts[i].result, loop->plan.cut))
      add_slots(ex, slots, &block->insts[i]);
}

Slots carried_slots(Executor *ex, const CutLoop *loop) {
  Slots slots = {0};
  const IrBlock *cut = loop->plan.cut;
  if (cut != loop->header) {
    ControlFlow flow = ir_control_flow(ex->arena, ex->frame->function);
    if (!ir_dominates(&flow, loop->header, cut)) give_up(ex->enc, PROOF_FAILED, "a loop has several entries");
    add_dominators(ex, &flow, loop, flow.dominator[cut->index], &slots);
  }
  for (const IrInst *inst = cut->insts; inst->op == IR_PHI || inst->op == IR_LANDINGPAD; inst++)
    add_slots(ex, &slots, inst);
  return slots;
}

Value *read_slots(Executor *ex, const Slots *slots) {
  Value *values = NEW_ARRAY(ex->arena, Value, slots->count);
  for (size_t i = 0; i < slots->count; i++)
    values[i] = operand(ex, slots->items[i].reg)[slots->items[i].scalar];
  return values;
}

void write_slots(Executor *ex, const Slots *slots, Value *values) {
  const IrInst *here = ex->inst;
  for (size_t i = 0; i < slots->count; i += slots->items[i].reg->type->scalar_count) {
    const IrValue *reg = slots->items[i].reg;
    size_t bytes = reg->type->scalar_count * sizeof(Value);
    if (slots->items[i].is_derived) {
      ex->inst = reg->inst;
      const Value *computed = execute_instruction(ex);
      if (computed) memcpy(&values[i], computed, bytes);
    }
    set_register(ex, reg, arena_copy(ex->arena, &values[i], bytes));
  }
  ex->inst = here;
}
