#include "validator/replay/effect_summary.h"

#include "interpreter/aliasing.h"
#include "interpreter/borrow_tags.h"
#include "interpreter/calls.h"
#include "support/text.h"

#include <assert.h>

enum { ARGUMENT_EFFECTS = IR_READS_ARGUMENTS | IR_WRITES_ARGUMENTS };

static EscapeLevel kept_part(uint8_t uncaptured) {
  if (uncaptured & IR_CAPTURE_READ) return ESCAPE_NONE;
  return uncaptured & IR_CAPTURE_WRITE ? ESCAPE_READ : ESCAPE_WRITE;
}

static ArgumentEffects argument_effects(const ConcreteMachine *machine, SideId side,
                                        const EffectSummary *summary, uint32_t index) {
  const ConcreteCall *call = &machine->call;
  ArgumentEffects argument = {.attributes = call_parameter(call, index)};
  const IrValueAttributes *attributes = &argument.attributes;
  const Scalar *pointer = call->arguments[index];
  if (call->inst->operands[index]->type->kind != IR_PTR || is_poison(pointer) || !pointer->origin ||
      (attributes->flags & IR_BYVAL))
    return argument;
  const Origin *origin = argument.origins[side] = pointer->origin;
  argument.object = origin->object;
  if (call_spares(machine, origin->object)) return argument;
  argument.reads = summary_allows(summary, IR_READS_ARGUMENTS) && !(attributes->flags & IR_NO_READ) &&
                   !borrows_forbid_access(machine, origin, false);
  argument.writes = summary_allows(summary, IR_WRITES_ARGUMENTS) && !(attributes->flags & IR_NO_WRITE) &&
                    !origin->object->constant && !borrows_forbid_access(machine, origin, true);
  argument.frees = argument.writes && origin->object->storage == STORAGE_HEAP &&
                   !(summary->flags & IR_NOFREE) && !(attributes->flags & IR_PARAM_NOFREE) &&
                   !borrows_forbid_free(machine, origin);
  // A callee that writes nothing has nowhere to keep a pointer.
  if (summary_allows(summary, IR_WRITES))
    argument.keeps = kept_part(attributes->uncaptured | borrows_uncaptured(origin));
  argument.returnable = kept_part(attributes->uncaptured_by_return) == ESCAPE_WRITE;
  return argument;
}

static void classify(Lockstep *lockstep, const IrFunction *function, EffectSummary *summary) {
  if (!function) return;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    const IrGlobal *version = lockstep_version(lockstep, side, function->global);
    if (!version || !version->function) continue;
    summary->library |= version->function->library || starts_with(version->name, "llvm.");
    summary->has_body |= version->function->defined;
  }
}

EffectSummary summarize_call(Lockstep *lockstep, SideId side) {
  ConcreteMachine *machine = machine_of(lockstep, side);
  const ConcreteCall *call = &machine->call;
  EffectSummary summary = {.flags = call_flags(call),
                           .forbidden = call_forbidden(call),
                           .result = call_result(call),
                           .argument_count = call->inst->operand_count,
                           .returns_pointer = call->inst->type->kind == IR_PTR,
                           .scoped = call->inst->tbaa || aliasing_current_scopes(machine)};
  classify(lockstep, call->function, &summary);
  uint32_t outer = machine->frame->outer_flags;
  summary.flags |= outer & (IR_WILLRETURN | IR_NOFREE);
  for (const StackFrame *frame = machine->frame;
       frame && frame->inst->op == IR_CALL && (frame->outer_flags & IR_NOUNWIND); frame = frame->caller)
    summary.flags |= (frame->flags | frame->inst->attributes->flags) & IR_NOUNWIND;
  // The callee's arguments may be the caller's own objects, so argmem is judged pointer by pointer.
  summary.forbidden |= borrows_forbidden_effects(machine) & ~ARGUMENT_EFFECTS;
  summary.arguments = NEW_ARRAY(lockstep->arena, ArgumentEffects, summary.argument_count);
  uint8_t unused = ARGUMENT_EFFECTS;
  for (uint32_t i = 0; i < summary.argument_count; i++) {
    summary.arguments[i] = argument_effects(machine, side, &summary, i);
    const ArgumentEffects *argument = &summary.arguments[i];
    // Whether a call is observable must not depend on the values of its arguments.
    if (lane_type(call->inst->operands[i]->type)->kind != IR_PTR) continue;
    unused &= (uint8_t)~IR_READS_ARGUMENTS;
    if (!(argument->attributes.flags & (IR_NO_WRITE | IR_BYVAL)) &&
        (argument->writes || !argument->object ||
         !borrows_forbid_access(machine, argument->origins[side], true)))
      unused &= (uint8_t)~IR_WRITES_ARGUMENTS;
  }
  summary.forbidden |= unused;
  // A callee that writes nothing can make no progress, for itself or its callers, but by returning.
  if (!summary_allows(&summary, IR_WRITES))
    summary.flags |= IR_NOFREE | ((summary.flags | outer) & IR_MUSTPROGRESS ? IR_WILLRETURN : 0);
  return summary;
}

void summary_intersect(EffectSummary *source, const EffectSummary *target) {
  assert(source->argument_count == target->argument_count);
  source->flags |= target->flags & (IR_NOUNWIND | IR_WILLRETURN | IR_NORETURN | IR_NOFREE);
  source->forbidden |= target->forbidden;
  for (uint32_t i = 0; i < source->argument_count; i++) {
    ArgumentEffects *own = &source->arguments[i];
    const ArgumentEffects *other = &target->arguments[i];
    own->reads &= other->reads;
    own->writes &= other->writes;
    own->frees &= other->frees;
    own->returnable &= other->returnable;
    if (other->keeps < own->keeps) own->keeps = other->keeps;
  }
}

static const char *broken_on_argument(const ArgumentEffects *source, const ArgumentEffects *target,
                                      bool has_result) {
  if (!source->object || !target->object || source->object->dead) return NULL;
  if (source->writes && !target->writes)
    return "the callee writes through an argument, which only the target rules out";
  if (source->reads && !target->reads && !source->object->constant)
    return "the callee reads through an argument, which only the target rules out";
  if (source->frees && !target->frees) return "the callee frees an argument, which only the target rules out";
  if (source->object->constant) return NULL;
  if (source->keeps > target->keeps || (has_result && source->returnable && !target->returnable))
    return "the callee captures an argument, which only the target rules out";
  if (target->attributes.flags & IR_RETURNED & ~source->attributes.flags)
    return "the callee does not return the argument that only the target marks `returned`";
  return NULL;
}

const char *summary_broken_attribute(const EffectSummary *source, const EffectSummary *target) {
  uint32_t added = target->flags & ~source->flags;
  uint8_t forbidden = target->forbidden & ~source->forbidden & ~ARGUMENT_EFFECTS;
  if (added & IR_WILLRETURN) return "the callee never returns, which only the target rules out";
  if (forbidden & IR_WRITES) return "the callee writes memory, which only the target rules out";
  if (forbidden & IR_READS) return "the callee reads memory, which only the target rules out";
  if ((added & IR_NOFREE) && summary_allows(source, IR_WRITES_OTHER))
    return "the callee frees memory, which only the target rules out";
  if (target->result.flags & IR_NOALIAS & ~source->result.flags)
    return "the callee returns a pointer that others hold, where only the target says noalias";
  for (uint32_t i = 0; i < source->argument_count; i++) {
    const char *broken =
        broken_on_argument(&source->arguments[i], &target->arguments[i], source->returns_pointer);
    uint32_t before = source->arguments[i].attributes.flags, after = target->arguments[i].attributes.flags;
    if ((before & IR_BYVAL) && (after & ~before & IR_NO_WRITE) && summary_allows(source, IR_WRITES_OTHER))
      broken = "the callee writes to its copy of an argument, which only the target rules out";
    if (broken) return broken;
  }
  return NULL;
}
