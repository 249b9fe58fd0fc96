#include "validator/local/parameters.h"

#include "encoder/state/proof.h"

static bool returns_no_copy(const IrAttributes *attributes, size_t index) {
  enum { PROVENANCE = IR_CAPTURE_READ | IR_CAPTURE_WRITE };
  return index < attributes->param_count &&
         (attributes->params[index].uncaptured_by_return & PROVENANCE) == PROVENANCE &&
         !(attributes->params[index].flags & IR_RETURNED);
}

static uint64_t bits_of_result(Arena *arena, const uint64_t *based_on, const IrInst *inst, IrUses *uses) {
  const IrFunction *callee = ir_direct_callee(inst);
  uint64_t bits = 0;
  ir_uses(arena, inst, uses);
  for (size_t i = 0; inst->op != IR_LOAD && inst->op != IR_ICMP && i < (inst->op == IR_GEP ? 1 : uses->count);
       i++) {
    if (inst->callee &&
        (returns_no_copy(inst->attributes, i) || (callee && returns_no_copy(callee->attributes, i))))
      continue;
    if (uses->items[i]->kind == IR_REGISTER) bits |= based_on[uses->items[i]->index];
  }
  return bits;
}

const uint64_t *find_based_on(Arena *arena, const LocalSide *side) {
  const LoopNest *nest = side->flow.nest;
  uint64_t *based_on = NEW_ARRAY(arena, uint64_t, side->function->register_count);
  for (uint32_t i = 0; i < side->function->param_count; i++)
    if (side->function->params[i].type->kind == IR_PTR) based_on[i] = parameter_bit(i);
  IrUses uses = {0};
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t at = 0; at < nest->count; at++) {
      for (const IrInst *inst = nest->order[at]->insts; inst <= ir_terminator(nest->order[at]); inst++) {
        uint64_t bits =
            inst->result ? bits_of_result(arena, based_on, inst, &uses) & ~based_on[inst->result->index] : 0;
        if (bits) based_on[inst->result->index] |= bits;
        changed |= bits != 0;
      }
    }
  }
  return based_on;
}

static bool limits_its_uses(const IrValueAttributes *param) {
  enum {
    LIMITS =
        IR_NO_READ | IR_NO_WRITE | IR_PARAM_NOFREE | IR_DEAD_ON_RETURN | IR_DEAD_ON_UNWIND | IR_DEAD_BYTES
  };
  return (param->flags & LIMITS) || param->uncaptured || param->uncaptured_by_return ||
         param->initializes_count;
}

bool spreads_a_parameter(const Alignment *a, const uint64_t *const *based_on) {
  const IrFunction *target = a->sides[TARGET].function;
  uint64_t limited = 0;
  for (uint32_t i = 0; i < target->param_count; i++)
    if (limits_its_uses(&target->attributes->params[i])) limited |= parameter_bit(i);
  for (uint32_t i = 0; limited && i < a->sides[SOURCE].function->register_count; i++) {
    const IrValue *value = a->replacement[i];
    if (value && value->kind == IR_REGISTER && value->type->kind >= IR_PTR &&
        (based_on[TARGET][value->index] & limited & ~based_on[SOURCE][i]))
      return true;
  }
  return false;
}
