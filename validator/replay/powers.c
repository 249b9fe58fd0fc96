#include "validator/replay/powers.h"

#include "interpreter/aliasing.h"
#include "interpreter/calls.h"
#include "interpreter/loans.h"
#include "support/text.h"

enum { ARGUMENT_EFFECTS = IR_READS_ARGUMENTS | IR_WRITES_ARGUMENTS };

static Escape kept_part(uint8_t uncaptured) {
  if (uncaptured & IR_CAPTURE_READ) return ESCAPE_NONE;
  return uncaptured & IR_CAPTURE_WRITE ? ESCAPE_READ : ESCAPE_WRITE;
}

static ArgumentPowers argument_powers(const Machine *machine, SideId side, const Powers *powers,
                                      uint32_t index) {
  const Call *call = &machine->call;
  ArgumentPowers argument = {.promises = call_parameter(call, index)};
  const IrValueAttributes *promises = &argument.promises;
  const Scalar *pointer = call->arguments[index];
  if (call->inst->operands[index]->type->kind != IR_PTR || is_poison(pointer) || !pointer->origin ||
      (promises->flags & IR_BYVAL))
    return argument;
  const Origin *origin = argument.origins[side] = pointer->origin;
  argument.object = origin->object;
  if ((call->inst->flags & IR_TAIL) && origin->object->storage == STORAGE_STACK &&
      origin->object->depth == machine->frame->depth)
    return argument;
  argument.reads = powers_allow(powers, IR_READS_ARGUMENTS) && !(promises->flags & IR_NO_READ) &&
                   !loans_forbid_access(machine, origin, false);
  argument.writes = powers_allow(powers, IR_WRITES_ARGUMENTS) && !(promises->flags & IR_NO_WRITE) &&
                    !origin->object->constant && !loans_forbid_access(machine, origin, true);
  argument.frees = argument.writes && origin->object->storage == STORAGE_HEAP &&
                   !(powers->flags & IR_NOFREE) && !(promises->flags & IR_PARAM_NOFREE) &&
                   !loans_forbid_free(machine, origin);
  // A callee that writes nothing has nowhere to keep a pointer.
  if (powers_allow(powers, IR_WRITES))
    argument.keeps = kept_part(promises->uncaptured | loans_uncaptured(origin));
  argument.returnable = kept_part(promises->uncaptured_by_return) == ESCAPE_WRITE;
  return argument;
}

static void classify(Stage *stage, const IrFunction *function, Powers *powers) {
  if (!function) return;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++) {
    const IrGlobal *version = stage_version(stage, side, function->global);
    if (!version || !version->function) continue;
    powers->library |= version->function->library || starts_with(version->name, "llvm.");
    powers->has_body |= version->function->defined;
  }
}

Powers powers_of(Stage *stage, SideId side) {
  Machine *machine = machine_of(stage, side);
  const Call *call = &machine->call;
  Powers powers = {.flags = call_flags(call),
                   .forbidden = call_forbidden(call),
                   .result = call_result(call),
                   .argument_count = call->inst->operand_count,
                   .returns_pointer = call->inst->type->kind == IR_PTR,
                   .scoped = call->inst->tbaa || aliasing_current_scopes(machine)};
  classify(stage, call->function, &powers);
  uint32_t outer = machine->frame->outer_flags;
  powers.flags |= outer & (IR_WILLRETURN | IR_NOFREE);
  for (const Frame *frame = machine->frame;
       frame && frame->inst->op == IR_CALL && (frame->outer_flags & IR_NOUNWIND); frame = frame->caller)
    powers.flags |= (frame->flags | frame->inst->attributes->flags) & IR_NOUNWIND;
  // The callee's arguments may be the caller's own objects, so argmem is judged pointer by pointer.
  powers.forbidden |= loans_forbidden_effects(machine) & ~ARGUMENT_EFFECTS;
  powers.arguments = NEW_ARRAY(stage->arena, ArgumentPowers, powers.argument_count);
  uint8_t unused = ARGUMENT_EFFECTS;
  for (uint32_t i = 0; i < powers.argument_count; i++) {
    powers.arguments[i] = argument_powers(machine, side, &powers, i);
    const ArgumentPowers *argument = &powers.arguments[i];
    // Whether a call is observable must not depend on the values of its arguments.
    if (lane_type(call->inst->operands[i]->type)->kind != IR_PTR) continue;
    unused &= (uint8_t)~IR_READS_ARGUMENTS;
    if (!(argument->promises.flags & (IR_NO_WRITE | IR_BYVAL)) &&
        (argument->writes || !argument->object ||
         !loans_forbid_access(machine, argument->origins[side], true)))
      unused &= (uint8_t)~IR_WRITES_ARGUMENTS;
  }
  powers.forbidden |= unused;
  // A callee that writes nothing can make no progress, for itself or its callers, but by returning.
  if (!powers_allow(&powers, IR_WRITES))
    powers.flags |= IR_NOFREE | ((powers.flags | outer) & IR_MUSTPROGRESS ? IR_WILLRETURN : 0);
  return powers;
}

void powers_intersect(Powers *source, const Powers *target) {
  source->flags |= target->flags & (IR_NOUNWIND | IR_WILLRETURN | IR_NORETURN | IR_NOFREE);
  source->forbidden |= target->forbidden;
  for (uint32_t i = 0; i < source->argument_count; i++) {
    ArgumentPowers *own = &source->arguments[i];
    const ArgumentPowers *other = &target->arguments[i];
    own->reads &= other->reads;
    own->writes &= other->writes;
    own->frees &= other->frees;
    own->returnable &= other->returnable;
    if (other->keeps < own->keeps) own->keeps = other->keeps;
  }
}

static const char *broken_on_argument(const ArgumentPowers *source, const ArgumentPowers *target,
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
  if (target->promises.flags & IR_RETURNED & ~source->promises.flags)
    return "the callee does not return the argument that only the target marks `returned`";
  return NULL;
}

const char *powers_broken_promise(const Powers *source, const Powers *target) {
  uint32_t promised = target->flags & ~source->flags;
  uint8_t forbidden = target->forbidden & ~source->forbidden & ~ARGUMENT_EFFECTS;
  if (promised & IR_WILLRETURN) return "the callee never returns, which only the target rules out";
  if (forbidden & IR_WRITES) return "the callee writes memory, which only the target rules out";
  if (forbidden & IR_READS) return "the callee reads memory, which only the target rules out";
  if ((promised & IR_NOFREE) && powers_allow(source, IR_WRITES_OTHER))
    return "the callee frees memory, which only the target rules out";
  if (target->result.flags & IR_NOALIAS & ~source->result.flags)
    return "the callee returns a pointer that others hold, where only the target says noalias";
  for (uint32_t i = 0; i < source->argument_count; i++) {
    const char *broken =
        broken_on_argument(&source->arguments[i], &target->arguments[i], source->returns_pointer);
    if (broken) return broken;
  }
  return NULL;
}
