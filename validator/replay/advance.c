// Between two events, a side inlines calls, runs builtins and makes the calls that nobody can observe.
#include "validator/replay/events.h"

#include "interpreter/accesses.h"
#include "interpreter/builtins.h"
#include "interpreter/calls.h"
#include "interpreter/repetition.h"
#include "ir/uses.h"
#include "support/text.h"
#include "validator/replay/outside.h"
#include "validator/replay/pure.h"

static const IrFunction *function_version(const Lockstep *lockstep, SideId side, const IrFunction *function) {
  const IrGlobal *version = lockstep_version(lockstep, side, function->global);
  return version ? version->function : NULL;
}

static void note_opaque_callee(Lockstep *lockstep, const IrFunction *callee) {
  const char *name = match_name(match_of(lockstep_matching(lockstep), callee->global));
  for (size_t i = 0; i < lockstep->opaque_callees.count; i++)
    if (string_equal(lockstep->opaque_callees.items[i], name)) return;
  PUSH(lockstep->arena, &lockstep->opaque_callees, name);
}

// Both sides must inline a callee, or neither. One that has dropped the body borrows the other's.
static const IrFunction *body_to_run(Lockstep *lockstep, SideId side, const IrFunction *callee) {
  const IrFunction *versions[] = {callee, function_version(lockstep, other_side(side), callee)}, *body = NULL;
  bool runnable = true;
  for (size_t i = COUNT_OF(versions); i--;) {
    if (!versions[i] || !versions[i]->defined) continue;
    if (!ir_has_visible_body(versions[i])) return NULL;
    runnable &= versions[i]->blocks != NULL;
    body = versions[i];
  }
  const ReplayOptions *options = lockstep->pair->options;
  if (!body || (runnable && (!options->inlines || options->inlines(options->context, body)))) return body;
  note_opaque_callee(lockstep, body);
  return NULL;
}

static bool allocation_fails(Lockstep *lockstep, SideId side, const Outcome *outcome) {
  uint32_t number = ++lockstep->sides[side].allocations;
  if (side == SOURCE && lockstep->variation.overrides_failures)
    return number == lockstep->variation.failing_allocation;
  return (outcome && outcome->fails) || builtin_asks_too_much(machine_of(lockstep, side));
}

static bool run_builtin(Lockstep *lockstep, SideId side) {
  ConcreteMachine *machine = machine_of(lockstep, side);
  const ConcreteCall *call = &machine->call;
  uint32_t flags = call_flags(call);
  if (!call->function->library || ((flags & IR_NOBUILTIN) && !(flags & IR_BUILTIN))) return false;
  if (!call_is_builtin(call)) return false;
  const IrLibraryFunction *builtin = call->function->libfunc;
  if (builtin->kind == IR_LIBRARY_ALLOCATOR) {
    const Outcome *outcome = lockstep_outcome(lockstep, side, call->inst, call->nth, NULL);
    if (allocation_fails(lockstep, side, outcome) && !(builtin->throws && (flags & IR_NOUNWIND))) {
      outside_fail_allocation(lockstep, side, builtin->throws, outcome);
      return true;
    }
  }
  if (lockstep->hooks && builtin->kind == IR_LIBRARY_DEALLOCATOR && side == SOURCE)
    lockstep->hooks->before_free(lockstep, call->arguments[0]);
  if (builtin->kind == IR_LIBRARY_DEALLOCATOR && call->arguments[0]->bits && is_certain(call->arguments[0]) &&
      ((call->inst->attributes->flags & IR_NOFREE) ||
       (call->inst->attributes->params[0].flags & IR_PARAM_NOFREE)))
    machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a nofree call frees memory");
  else
    builtin_run(machine);
  return true;
}

// What LLVM has inferred about a callee in one module holds for the other's too.
static void trust_other_declaration(Lockstep *lockstep, SideId side) {
  ConcreteMachine *machine = machine_of(lockstep, side);
  const IrFunction *own = machine->call.function, *other = function_version(lockstep, other_side(side), own);
  if (other && (own->defined || other->defined || own->library)) call_add_declaration(machine, other);
}

static bool is_unobservable(Lockstep *lockstep, SideId side, const EffectSummary *summary) {
  if (side == SOURCE) return summary_is_pure(summary);
  const ConcreteMachine *source = machine_of(lockstep, SOURCE);
  if (source->stop != STOP_CALL || source->call.callee.bits != machine_of(lockstep, TARGET)->call.callee.bits)
    return summary_is_pure(summary) || pure_source_has_called(lockstep, false);
  if (!pure_source_has_called(lockstep, true)) return false;
  if (!summary_is_pure(summary))
    lockstep_taint(lockstep, "the target's call may be one that only the source knows to be unobservable");
  return summary_is_pure(summary);
}

// A call that writes nothing may never return, but once it has, LLVM may reuse its result.
static void note_reading_call(Lockstep *lockstep) {
  const ConcreteCall *call = &machine_of(lockstep, SOURCE)->call;
  uint64_t key = call->callee.bits;
  for (uint32_t i = 0; i < call->inst->operand_count; i++)
    if (call->inst->operands[i]->type->scalar_count) key = hash_mix(key, call->arguments[i]->bits);
  if (map_get(&lockstep->reading_calls, key))
    lockstep_taint(lockstep, "the source repeats a call that writes nothing");
  map_put(lockstep->arena, &lockstep->reading_calls, key, 1);
}

// Whether the function that has just been entered is already active, with the same arguments and memory.
static bool repeats_itself(Lockstep *lockstep, SideId side) {
  ConcreteMachine *machine = machine_of(lockstep, side);
  const IrFunction *body = machine->frame->function;
  uint64_t key = hash_mix(hash_mix((uintptr_t)body, side), machine->changes);
  for (uint32_t i = 0; i < body->param_count; i++) {
    const Scalar *argument = machine_register(machine, &body->params[i]);
    const IrType *type = body->params[i].type;
    if (type->scalar_count != 1 || type->bits > 64 || !is_certain(argument)) return false;
    key = hash_mix(key, argument->bits);
  }
  uint64_t earlier = map_get(&lockstep->entered_frames, key);
  map_put(lockstep->arena, &lockstep->entered_frames, key, machine->frame->id);
  const StackFrame *frame = machine->frame;
  while (earlier && frame && frame->id > earlier) frame = frame->caller;
  return earlier && frame && frame->id == earlier;
}

// If both sides repeat themselves before one event, they go on for ever as long as the outside acts as
// before.
static void check_recursion(Lockstep *lockstep, SideId side) {
  ConcreteMachine *machine = machine_of(lockstep, side);
  bool must_return = machine->frame->outer_flags & IR_WILLRETURN;
  if (must_return != (side == TARGET) || !repeats_itself(lockstep, side)) return;
  if (side == SOURCE) {
    lockstep->source_repeats_at = lockstep->event_count + 1;
  } else if (lockstep->source_repeats_at == lockstep->event_count) {
    lockstep->is_endless = true;
    machine_undefined(machine, UNDEFINED_ATTRIBUTE, "a willreturn function calls itself for ever");
  }
}

// Returns false if the call is an event.
static bool finish_quietly(Lockstep *lockstep, SideId side, EffectSummary *summary) {
  ConcreteMachine *machine = machine_of(lockstep, side);
  const IrFunction *callee = machine->call.function;
  if (callee) {
    if (run_builtin(lockstep, side)) return true;
    if (side == SOURCE && ir_is_pure_virtual(callee) && !ir_direct_callee(machine->call.inst))
      lockstep_taint(lockstep, "the source calls a pure virtual function");
    const IrFunction *body = body_to_run(lockstep, side, callee);
    if (body)
      call_enter(machine, body);
    else
      trust_other_declaration(lockstep, side);
    if (body && !machine_failed(machine)) check_recursion(lockstep, side);
    if (body || machine_failed(machine)) return true;
  }
  call_read_byval_arguments(machine);
  if (machine_failed(machine)) return true;
  *summary = summarize_call(lockstep, side);
  bool is_quiet = is_unobservable(lockstep, side, summary);
  if (is_quiet)
    pure_call(lockstep, side, summary);
  else if (side == SOURCE && !summary_allows(summary, IR_WRITES))
    note_reading_call(lockstep);
  return is_quiet;
}

// LLVM treats an atomic access to memory that no other thread can write as a plain one.
static bool is_private_atomic(Lockstep *lockstep, SideId side) {
  ConcreteMachine *machine = machine_of(lockstep, side);
  const IrInst *inst = machine_inst(machine);
  if ((inst->flags & IR_VOLATILE) || inst->op == IR_FENCE) return false;
  Object *object = machine_value(machine, access_pointer(inst))->origin->object;
  Object *source = side == SOURCE ? object : object_info(lockstep, object)->counterpart;
  return object->constant || !source || !object_info(lockstep, source)->escape;
}

void events_advance(Lockstep *lockstep, SideId side, EffectSummary *summary) {
  ConcreteMachine *machine = machine_of(lockstep, side);
  repetition_watch(machine);
  for (;;) {
    machine_run(machine);
    if (machine->stop == STOP_ENDLESS && side == SOURCE && !repetition_is_defined(machine))
      machine_give_up(machine, STOP_LIMIT, "the source loops for ever where it may have to make progress");
    if (machine->stop == STOP_ACCESS && is_private_atomic(lockstep, side))
      machine_continue(machine);
    else if (machine->stop != STOP_CALL || !finish_quietly(lockstep, side, summary))
      return;
  }
}
