#include "validator/replay/run.h"

#include "interpreter/calls.h"
#include "ir/library.h"
#include "support/clock.h"
#include "validator/replay/compare.h"
#include "validator/replay/decode.h"
#include "validator/replay/events.h"
#include "validator/replay/outside.h"
#include "validator/replay/private_globals.h"
#include "validator/replay/pure.h"
#include "validator/replay/recorder.h"

#include <assert.h>

const char *replay_obstacle(const ReplayPair *pair) {
  const IrFunction *source = pair->functions[SOURCE], *target = pair->functions[TARGET];
  if (!source->blocks || !target->blocks) return "a function has no body that can run";
  if (source->module->pointer_bits > 64 || source->module->pointer_bits % 8 ||
      source->module->pointer_bits != target->module->pointer_bits ||
      source->module->big_endian != target->module->big_endian)
    return "the data layouts differ or are not supported";
  bool same =
      source->param_count == target->param_count && source->return_type->hash == target->return_type->hash;
  for (uint32_t i = 0; same && i < source->param_count; i++)
    same = source->params[i].type->hash == target->params[i].type->hash;
  return same ? NULL : "the functions have different signatures";
}

static bool same_abi(const IrAttributes *source, const IrAttributes *target) {
  uint32_t changed = source->result.flags ^ target->result.flags;
  for (uint32_t i = 0; i < source->param_count; i++)
    changed |= source->params[i].flags ^ target->params[i].flags;
  return !(changed & IR_ABI_FLAGS) && source->calling_convention == target->calling_convention;
}

static void start(Lockstep *lockstep) {
  const IrFunction *const *functions = lockstep->pair->functions;
  const Scalar **arguments[SIDE_COUNT];
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    arguments[side] = NEW_ARRAY(lockstep->arena, const Scalar *, functions[side]->param_count);
  for (uint32_t i = 0; i < functions[SOURCE]->param_count; i++) {
    Scalar *values[SIDE_COUNT];
    const IrValue *parameter = &functions[SOURCE]->params[i];
    decode_value(lockstep, lockstep->scenario->arguments ? lockstep->scenario->arguments[i] : NULL,
                 parameter->type, NULL, values);
    arguments[SOURCE][i] = values[SOURCE];
    arguments[TARGET][i] = values[TARGET];
    record_argument(lockstep, parameter, values[SOURCE]);
  }
  Patches patches = decode_bytes(lockstep, &lockstep->scenario->memory, NULL), done = {0};
  for (size_t i = 0; i < patches.count; i++) {
    if (patches.items[i].object->local || object_info(lockstep, patches.items[i].object)->predefined)
      continue;
    patch_apply(lockstep, &patches.items[i], 0);
    if (lockstep->recorder) PUSH(lockstep->arena, &done, patches.items[i]);
  }
  record_memory(lockstep, &done);
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    call_start(machine_of(lockstep, side), functions[side], arguments[side]);
  if (functions[TARGET]->global->linkage != IR_INTERNAL &&
      !same_abi(functions[SOURCE]->attributes, functions[TARGET]->attributes))
    machine_undefined(machine_of(lockstep, TARGET), UNDEFINED_CALL,
                      "the target has another calling convention or ABI attribute than its callers use");
}

// LLVM may speculate a load that an attribute on either side has made safe.
static void share_dereferenceable(Lockstep *lockstep) {
  for (size_t i = 0; i < lockstep->revealed.count; i++) {
    Object *source = lockstep->revealed.items[i], *target = object_info(lockstep, source)->counterpart;
    Extent extent = source->dereferenceable;
    if (target && extent.high)
      extent_include(&target->dereferenceable, extent.low - source->address + target->address,
                     extent.high - extent.low);
  }
}

// Why the target's undefined behaviour may be an artefact, or null.
static const char *doubt_about_target(Lockstep *lockstep) {
  const ConcreteMachine *source = machine_of(lockstep, SOURCE), *target = machine_of(lockstep, TARGET);
  if (target->undefined == UNDEFINED_PIN && source->pinned_loosely) return "the source pins poison or undef";
  if (target->undefined == UNDEFINED_ALIASING && source->excused_tbaa)
    return "the source changes the type of an object";
  if (target->rebuilt_poison) return "poison has spread where bytes were rebuilt";
  if (target->rebuilt_pointer && target->undefined != UNDEFINED_ARITHMETIC &&
      target->undefined != UNDEFINED_ASSUMPTION)
    return "a pointer was rebuilt by integer arithmetic";
  return NULL;
}

// LLVM turns some library calls into plain code, whose faults the source's unknown callee does not have.
static bool may_be_spelled_out(const ConcreteMachine *source, const EffectSummary *summary) {
  if (source->stop != STOP_CALL || !summary->library) return false;
  const IrFunction *callee = source->call.function;
  const char *name = callee->global->name;
  return !callee->libfunc->stays_a_call && !starts_with(name, "llvm.") && !starts_with(name, "_Z");
}

// Or into another library call, whose attributes say what C already asked of the first one's arguments.
static bool fails_at_substitute(const ConcreteMachine *source, const EffectSummary *summary,
                                const ConcreteMachine *target) {
  const IrInst *inst = target->stop == STOP_UNDEFINED ? target->stopped_at : NULL;
  const IrFunction *callee = inst && inst->callee ? ir_direct_callee(inst) : NULL;
  return source->stop == STOP_CALL && summary->library && callee && callee->library &&
         !string_equal(callee->global->name, source->call.function->global->name);
}

static bool only_target_hangs(Lockstep *lockstep) {
  return machine_of(lockstep, TARGET)->stop == STOP_ENDLESS &&
         machine_of(lockstep, SOURCE)->stop != STOP_ENDLESS;
}

static void report_failed_target(Lockstep *lockstep, const EffectSummary *source) {
  ConcreteMachine *target = machine_of(lockstep, TARGET);
  if (may_be_spelled_out(machine_of(lockstep, SOURCE), source) ||
      fails_at_substitute(machine_of(lockstep, SOURCE), source, target))
    lockstep_abandon(lockstep, "the sides differ at a library call that LLVM may rewrite");
  else if (target->stop == STOP_UNDEFINED)
    report_difference(lockstep, &(Difference){FAILURE_UB, AT_UNDEFINED, .detail = target->reason,
                                              .culprit = target->stopped_at, .earlier = target->earlier});
  else if (target->stop == STOP_ENDLESS)
    report_difference(lockstep, &(Difference){FAILURE_UB, AT_UNDEFINED, .detail = "it loops for ever"});
  else
    lockstep_abandon(lockstep, target->reason);
}

// Runs that differ in the source's choices must face the same outside, whichever instruction makes an event.
static const Outcome *event_outcome(Lockstep *lockstep, const ConcreteCall *call,
                                    const EffectSummary *summary) {
  OutcomeList *shared_outcomes = lockstep->shared_outcomes;
  size_t index = lockstep->call_count++;
  const Outcome *outcome = lockstep_outcome(lockstep, SOURCE, call->inst, call->nth, summary);
  if (!shared_outcomes) return outcome;
  if (index == shared_outcomes->count) PUSH(lockstep->pair->layouts.arena, shared_outcomes, outcome);
  const Outcome *shared = shared_outcomes->items[index];
  return !shared || shared->at.site->type->hash == call->inst->type->hash ? shared : NULL;
}

// Returns false if nothing follows the event.
static bool finish_event(Lockstep *lockstep, const EffectSummary *summary) {
  const ConcreteMachine *source = machine_of(lockstep, SOURCE);
  if (source->stop == STOP_CALL)
    return outside_act(lockstep, summary, event_outcome(lockstep, &source->call, summary),
                       lockstep->variation.unwinding_event == lockstep->event_count);
  if (source->stop != STOP_ACCESS) return false;
  for (SideId side = SOURCE; side < lockstep->live_sides; side++)
    machine_continue(machine_of(lockstep, side));
  return true;
}

static bool next_source_event(Lockstep *lockstep, EffectSummary *summary) {
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    machine_of(lockstep, side)->epoch = (uint8_t)lockstep->event_count;
  events_advance(lockstep, SOURCE, summary);
  double deadline = lockstep->pair->options->deadline;
  if (++lockstep->event_count > lockstep->pair->max_events)
    lockstep_abandon(lockstep, "too many calls");
  else if (lockstep->event_count % 64 == 0 && deadline > 0 && clock_now() > deadline)
    lockstep_abandon(lockstep, "out of time");
  return !machine_failed(machine_of(lockstep, SOURCE)) && !lockstep->abandoned;
}

// Later undefined behaviour of the source excuses the target, unless a call that may never return comes
// first.
static void run_source_on(Lockstep *lockstep, EffectSummary *summary) {
  const ConcreteMachine *source = machine_of(lockstep, SOURCE);
  lockstep->live_sides = TARGET;
  if (lockstep->is_endless) return;
  while ((source->stop != STOP_CALL || (summary->flags & IR_WILLRETURN)) && finish_event(lockstep, summary) &&
         next_source_event(lockstep, summary)) {
  }
}

static LockstepResult conclude(Lockstep *lockstep) {
  const ConcreteMachine *source = machine_of(lockstep, SOURCE);
  if (source->stop == STOP_UNDEFINED) return (LockstepResult){REPLAY_SOURCE_UNDEFINED, source->reason};
  const char *reason = machine_failed(source) ? source->reason : lockstep->abandoned;
  if (!reason && !lockstep->difference.kind) reason = lockstep->excused;
  if (!reason && lockstep->difference.kind) {
    reason = source->doubt ? source->doubt : lockstep->tainted;
    if (!reason && machine_of(lockstep, TARGET)->stop == STOP_UNDEFINED)
      reason = doubt_about_target(lockstep);
    if (!reason && !lockstep->hooks) reason = private_globals_doubt(lockstep);
  }
  if (reason) return (LockstepResult){REPLAY_INCONCLUSIVE, reason};
  // A difference counts only against a source that is defined in every execution along this path.
  assert(!lockstep->difference.kind || (!machine_failed(source) && !source->doubt && !lockstep->tainted));
  return (LockstepResult){lockstep->difference.kind ? REPLAY_DIFFERENT : REPLAY_SAME, NULL};
}

LockstepResult lockstep_run(Lockstep *lockstep) {
  EffectSummary source = {0}, target = {0};
  start(lockstep);
  while (next_source_event(lockstep, &source)) {
    assert(lockstep->live_sides == SIDE_COUNT && !lockstep->difference.kind);
    share_dereferenceable(lockstep);
    events_advance(lockstep, TARGET, &target);
    if (machine_failed(machine_of(lockstep, TARGET)) || only_target_hangs(lockstep))
      report_failed_target(lockstep, &source);
    else
      events_compare(lockstep, &source, &target);
    if (lockstep->difference.kind) {
      if (pure_library_calls_differ(lockstep))
        lockstep_taint(lockstep, "only one side calls a library function that LLVM may fold");
      run_source_on(lockstep, &source);
    }
    if (lockstep_is_over(lockstep) || !finish_event(lockstep, &source)) break;
  }
  lockstep->pair->steps_run += machine_of(lockstep, SOURCE)->steps + machine_of(lockstep, TARGET)->steps;
  return conclude(lockstep);
}
