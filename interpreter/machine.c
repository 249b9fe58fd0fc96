// The instruction loop and control flow within a function.
#include "interpreter/machine.h"

#include "interpreter/accesses.h"
#include "interpreter/attributes.h"
#include "interpreter/calls.h"
#include "interpreter/constants.h"
#include "interpreter/floats.h"
#include "interpreter/operations.h"
#include "interpreter/repetition.h"

#include <assert.h>
#include <string.h>

bool machine_give_up(ConcreteMachine *machine, Stop stop, const char *reason) {
  if (machine_failed(machine)) return false;
  assert(stop >= STOP_UNDEFINED && reason);
  machine->stop = stop;
  machine->reason = reason;
  machine->stopped_at = machine_inst(machine);
  if (!machine->stopped_at && machine->frame && machine->frame->caller)
    machine->stopped_at = machine->frame->caller->inst; // while a call takes its arguments
  return false;
}

bool machine_conflict(ConcreteMachine *machine, UndefinedKind kind, const char *reason,
                      const IrInst *earlier) {
  if (machine_failed(machine)) return false;
  assert(kind != UNDEFINED_NONE);
  machine->undefined = kind;
  machine->earlier = earlier;
  return machine_give_up(machine, STOP_UNDEFINED, reason);
}

bool machine_undefined(ConcreteMachine *machine, UndefinedKind kind, const char *reason) {
  return machine_conflict(machine, kind, reason, NULL);
}

void machine_doubt(ConcreteMachine *machine, const char *reason) {
  if (!machine->doubt) machine->doubt = reason;
}

void *machine_alloc(ConcreteMachine *machine, size_t size) {
  machine->memory_used += size;
  return arena_alloc(machine->arena, size, 1);
}

uint32_t machine_count(ConcreteMachine *machine, const IrInst *inst) {
  uint64_t before = map_get(&machine->executions, (uintptr_t)inst);
  map_put(machine->arena, &machine->executions, (uintptr_t)inst, before + 1);
  return (uint32_t)before;
}

uint32_t machine_new_symbol(ConcreteMachine *machine) {
  return 2 * machine->choice_count++ + 1;
}

bool machine_needs_defined(ConcreteMachine *machine, const Scalar *value, const char *reason) {
  if (value->marks & (MARK_POISON | MARK_UNDEF)) return machine_undefined(machine, UNDEFINED_POISON, reason);
  if (value->marks & MARK_ILL_DEFINED) machine_doubt(machine, "a value that may be poison or undef");
  return true;
}

bool machine_needs_known(ConcreteMachine *machine, const Scalar *value, const char *reason) {
  if (!machine_needs_defined(machine, value, reason)) return false;
  if (value->unknown) machine_doubt(machine, "a decision that depends on an open choice");
  return true;
}

const Scalar *machine_value(ConcreteMachine *machine, const IrValue *value) {
  return value->kind == IR_REGISTER ? machine_register(machine, value) : constant_value(machine, value);
}

static Scalar *scalar_buffer(ConcreteMachine *machine, size_t count) {
  if (count >= machine->scalar_buffer.capacity) {
    machine->scalar_buffer.capacity = 2 * count + 8;
    machine->scalar_buffer.items = machine_alloc(machine, machine->scalar_buffer.capacity * sizeof(Scalar));
  }
  return machine->scalar_buffer.items;
}

const Scalar **machine_copy_operands(ConcreteMachine *machine, const IrInst *inst) {
  size_t count = 0;
  for (uint32_t i = 0; i < inst->operand_count; i++) count += inst->operands[i]->type->scalar_count;
  Scalar *next = scalar_buffer(machine, count);
  machine->operand_buffer.count = 0;
  for (uint32_t i = 0; i < inst->operand_count; i++) {
    count = inst->operands[i]->type->scalar_count;
    memcpy(next, machine_value(machine, inst->operands[i]), count * sizeof *next);
    PUSH(machine->arena, &machine->operand_buffer, next);
    next += count;
  }
  return machine->operand_buffer.items;
}

static const IrValue *incoming_value(const IrInst *phi, const IrBlock *from) {
  uint32_t index = 0;
  while (phi->blocks[index] != from) index++;
  return phi->operands[index];
}

// All phis read their operands before any takes its value.
void machine_jump(ConcreteMachine *machine, const IrBlock *target) {
  StackFrame *frame = machine->frame;
  assert(target->index < frame->function->block_count && target == &frame->function->blocks[target->index]);
  const IrBlock *from = frame->inst->block;
  size_t count = 0;
  for (const IrInst *phi = target->insts; phi->op == IR_PHI; phi++) count += phi->type->scalar_count;
  Scalar *values = scalar_buffer(machine, count), *next = values;
  for (const IrInst *phi = target->insts; phi->op == IR_PHI; next += phi++->type->scalar_count)
    memcpy(next, machine_value(machine, incoming_value(phi, from)), phi->type->scalar_count * sizeof *next);
  for (frame->inst = target->insts; frame->inst->op == IR_PHI; frame->inst++) {
    const IrInst *phi = frame->inst;
    Scalar *result = machine_register(machine, phi->result);
    for (uint64_t i = 0; i < phi->type->scalar_count; i++, values++)
      result[i] =
          phi->flags ? float_apply_flags(machine, phi->flags, phi->type->scalars[i].type, values) : *values;
    machine_trace(machine, result);
  }
}

static void execute_branch(ConcreteMachine *machine, const IrInst *inst) {
  uint32_t taken = 0;
  if (inst->operand_count) {
    const Scalar *value = machine_value(machine, inst->operands[0]);
    if (!machine_needs_known(machine, value, "a branch on poison or undef")) return;
    if (inst->op == IR_BR) taken = !value->bits;
    for (uint32_t i = 1; i < inst->operand_count && !taken; i++)
      if (scalar_same_bits(value, machine_value(machine, inst->operands[i]), inst->operands[0]->type->bits))
        taken = i;
  }
  machine_trace(machine, NULL);
  machine_jump(machine, inst->blocks[taken]);
}

// An intrinsic is a call, so its arguments and its result may carry attributes.
static const Scalar *const *intrinsic_operands(ConcreteMachine *machine, const IrInst *inst) {
  const Scalar **operands = machine_copy_operands(machine, inst);
  for (uint32_t i = 0; i < inst->operand_count && i < inst->attributes->param_count; i++)
    attributes_apply(machine, &inst->attributes->params[i], inst->operands[i]->type, (Scalar *)operands[i]);
  return operands;
}

static void execute_plain(ConcreteMachine *machine, const IrInst *inst) {
  const Scalar *values[4] = {0};
  const Scalar *const *operands = values;
  Scalar numbers[COUNT_OF(values)];
  bool has_attributes = inst->op >= IR_LAUNDER && inst->attributes;
  if (has_attributes) {
    operands = intrinsic_operands(machine, inst);
    if (machine->stop) return;
  } else {
    assert(inst->operand_count <= COUNT_OF(values));
    for (uint32_t i = 0; i < inst->operand_count; i++) {
      const IrValue *operand = inst->operands[i];
      bool narrow_number = operand->kind == IR_NUMBER && operand->type->bits <= 64;
      if (narrow_number) numbers[i] = (Scalar){.bits = operand->words[0]};
      values[i] = narrow_number ? &numbers[i] : machine_value(machine, operand);
    }
  }
  Scalar *result = inst->result ? machine_register(machine, inst->result) : NULL;
  if (inst->op == IR_ASSUME)
    assume_execute(machine, inst, operands[0]);
  else if (!access_execute(machine, inst, operands, result))
    operation_evaluate(machine, inst, operands, result);
  if (has_attributes && result && !machine->stop)
    attributes_apply(machine, &inst->attributes->result, inst->type, result);
  if (machine->stop) return;
  if (machine->host->stops_at_accesses && access_is_observable(inst)) {
    machine->stop = STOP_ACCESS;
    return;
  }
  machine_trace(machine, result);
  machine->frame->inst++;
}

void machine_continue(ConcreteMachine *machine) {
  assert(machine->stop == STOP_ACCESS);
  const IrInst *inst = machine->frame->inst;
  machine->stop = STOP_NONE;
  machine_trace(machine, inst->result ? machine_register(machine, inst->result) : NULL);
  machine->frame->inst++;
}

static void step(ConcreteMachine *machine) {
  const IrInst *inst = machine->frame->inst;
  switch (inst->op) {
  case IR_BR:
  case IR_SWITCH: execute_branch(machine, inst); break;
  case IR_CALL:
  case IR_INVOKE: call_begin(machine, inst); break;
  case IR_RET:
    call_leave(machine, inst->operand_count ? machine_value(machine, inst->operands[0]) : NULL);
    break;
  case IR_RESUME: call_resume(machine, machine_value(machine, inst->operands[0])); break;
  case IR_UNREACHABLE: machine_undefined(machine, UNDEFINED_ASSUMPTION, "unreachable is reached"); break;
  case IR_LANDINGPAD: // unwinding has given it its value
    machine_trace(machine, machine_register(machine, inst->result));
    machine->frame->inst++;
    break;
  default: execute_plain(machine, inst);
  }
}

void machine_run(ConcreteMachine *machine) {
  while (!machine->stop) {
    if (++machine->steps > machine->max_steps)
      machine_give_up(machine, STOP_LIMIT, "out of steps");
    else if (machine->memory_used > machine->max_memory)
      machine_give_up(machine, STOP_LIMIT, "out of memory");
    else if (machine->repetition && repetition_found(machine))
      machine->stop = STOP_ENDLESS;
    else
      step(machine);
  }
}
