// "Based on" is a matter of the text, since a callee may get one pointer twice.
#include "encoder/memory/noalias_params.h"

#include "encoder/memory/aliasing.h"
#include "encoder/memory/events.h"
#include "encoder/state/frame.h"

// Where a pointer may come from. One that is loaded or returned is a copy of whatever has been captured.
enum { FROM_PARAMETER = 1, FROM_ELSEWHERE = 2, FROM_COPY = 4 };

typedef struct ParameterCopies {
  MAP(bool *) by_parameter; // see copied_by
} ParameterCopies;

typedef struct Parameter {
  Executor *ex;
  const Frame *frame;
  uint32_t index;
} Parameter;

static uint32_t sources_in(const Parameter *parameter, const Frame *frame, const IrValue *pointer,
                           Map *seen) {
  if (pointer->kind != IR_REGISTER) return FROM_ELSEWHERE;
  const IrInst *inst = pointer->inst;
  if (!inst && frame == parameter->frame)
    return pointer->index == parameter->index ? FROM_PARAMETER : FROM_ELSEWHERE;
  if (!inst && (frame->function->attributes->params[pointer->index].flags & IR_BYVAL)) return FROM_ELSEWHERE;
  if (!inst) return sources_in(parameter, frame->parent, frame->site->operands[pointer->index], &(Map){0});
  if (inst->op == IR_ALLOCA) return FROM_ELSEWHERE;
  if (map_get(seen, pointer->index)) return 0;
  map_put(parameter->ex->arena, seen, pointer->index, 1);
  if (inst->op == IR_GEP || inst->op == IR_LAUNDER || inst->op == IR_STRIP)
    return sources_in(parameter, frame, inst->operands[0], seen);
  if (inst->op != IR_PHI && inst->op != IR_SELECT) return FROM_COPY;
  uint32_t sources = 0;
  for (uint32_t i = inst->op == IR_SELECT; i < inst->operand_count; i++)
    sources |= sources_in(parameter, frame, inst->operands[i], seen);
  return sources;
}

static uint32_t sources_of(const Parameter *parameter, const Frame *frame, const IrValue *pointer) {
  return sources_in(parameter, frame, pointer, &(Map){0});
}

static bool keeps_no_copy(const IrAttributes *attributes, uint32_t index) {
  enum { PROVENANCE = IR_CAPTURE_READ | IR_CAPTURE_WRITE };
  if (index >= attributes->param_count) return false;
  const IrValueAttributes *param = &attributes->params[index];
  return (param->uncaptured & param->uncaptured_by_return & PROVENANCE) == PROVENANCE;
}

static bool may_copy_operand(const IrInst *inst, uint32_t index) {
  const IrFunction *callee = ir_direct_callee(inst);
  switch (inst->op) {
  case IR_STORE: return index == 0;
  case IR_CALL:
  case IR_INVOKE:
    return !keeps_no_copy(inst->attributes, index) && !(callee && keeps_no_copy(callee->attributes, index));
  case IR_GEP: return inst->type->kind != IR_PTR;
  case IR_LOAD:
  case IR_LAUNDER:
  case IR_STRIP:
  case IR_PHI:
  case IR_SELECT:
  case IR_ICMP:
  case IR_MEMCPY:
  case IR_MEMMOVE:
  case IR_MEMSET:
  case IR_ASSUME: return false;
  default: return true;
  }
}

static bool takes_parameter(const Parameter *parameter, const IrInst *inst, bool only_to_copy) {
  for (uint32_t i = 0; i < inst->operand_count; i++) {
    if (inst->operands[i]->type->kind != IR_PTR || (only_to_copy && !may_copy_operand(inst, i))) continue;
    if (sources_of(parameter, parameter->frame, inst->operands[i]) & FROM_PARAMETER) return true;
  }
  return false;
}

static void mark_from(const IrInst *first, bool *marked) {
  const IrInst *last = ir_terminator(first->block);
  if (marked[first->index]) return;
  for (const IrInst *inst = first; inst <= last; inst++) marked[inst->index] = true;
  for (uint32_t i = 0; i < last->block_count; i++) mark_from(last->blocks[i]->insts, marked);
}

// For each instruction of the parameter's function: whether a copy of the parameter may exist by its end.
static const bool *copied_by(const Parameter *parameter) {
  Encoding *enc = parameter->ex->enc;
  const IrFunction *function = parameter->frame->function;
  ParameterCopies *copies = ON_DEMAND(enc->arena, enc->copies);
  uintptr_t key = (uintptr_t)&function->params[parameter->index];
  bool *copied = MAP_GET(&copies->by_parameter, key);
  if (copied) return copied;
  copied = NEW_ARRAY(enc->arena, bool, function->inst_count);
  for (const IrBlock *block = function->blocks; block < function->blocks + function->block_count; block++)
    for (const IrInst *inst = block->insts; inst <= ir_terminator(block); inst++)
      if (!copied[inst->index] && takes_parameter(parameter, inst, true)) mark_from(inst, copied);
  MAP_PUT(enc->arena, &copies->by_parameter, key, copied);
  return copied;
}

// A callee that captures nothing may still keep a copy while it runs.
static bool has_copy(const Parameter *parameter) {
  const IrInst *inst = parameter->ex->inst;
  for (const Frame *frame = parameter->ex->frame; frame != parameter->frame; frame = frame->parent)
    inst = frame->site;
  return copied_by(parameter)[inst->index] ||
         (inst != parameter->ex->inst && takes_parameter(parameter, inst, false));
}

static uint32_t sources_of_access(const Parameter *parameter, const Access *access) {
  const IrInst *inst = access->inst;
  const Frame *frame = parameter->ex->frame;
  if (inst->op != IR_CALL && inst->op != IR_INVOKE) {
    bool is_second = inst->op == IR_STORE || (ir_is_masked_access(inst) && access->writes) ||
                     (inst->op >= IR_MEMCPY && inst->op <= IR_MEMSET && !access->writes);
    if (inst->operands[is_second]->type->kind == IR_VECTOR) return FROM_PARAMETER | FROM_ELSEWHERE;
    return sources_of(parameter, frame, inst->operands[is_second]);
  }
  uint32_t sources = access->event && access->event->sees_anywhere ? FROM_COPY : 0;
  for (uint32_t i = 0; i < inst->operand_count; i++) {
    const IrValue *argument = inst->operands[i];
    if (argument->type->kind == IR_PTR) sources |= sources_of(parameter, frame, argument);
    if (argument->type->kind > IR_PTR) sources |= FROM_COPY;
  }
  return sources;
}

static void add_scope(const Parameter *parameter, Access *access) {
  uint32_t sources = sources_of_access(parameter, access);
  bool inside = sources == FROM_PARAMETER;
  if (!inside && ((sources & FROM_PARAMETER) || ((sources & FROM_COPY) && has_copy(parameter)))) return;
  uint64_t id = hash_mix(hash_string("noalias"), (uint64_t)parameter->frame->serial << 32 | parameter->index);
  ScopeInstances *scopes = inside ? &access->scopes : &access->excluded;
  PUSH(parameter->ex->arena, scopes,
       (ScopeInstance){id, id,
                       parameter->frame->cuts_passed == parameter->ex->cuts_passed ? SCOPE_ENCLOSED
                                                                                   : SCOPE_CROSSES_LOOP,
                       parameter->frame->loop_entered});
  access->metadata_hash = hash_mix(access->metadata_hash, id + inside);
}

void add_parameter_scopes(Executor *ex, Access *access) {
  for (const Frame *frame = ex->frame; frame->parent; frame = frame->parent)
    for (uint32_t i = 0; i < frame->function->param_count; i++)
      if ((frame->function->attributes->params[i].flags & (IR_NOALIAS | IR_BYVAL)) == IR_NOALIAS)
        add_scope(&(Parameter){ex, frame, i}, access);
}
