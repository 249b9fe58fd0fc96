#include "validator/replay/play.h"

#include "interpreter/calls.h"
#include "ir/library.h"
#include "support/clock.h"
#include "validator/replay/compare.h"
#include "validator/replay/decode.h"
#include "validator/replay/events.h"
#include "validator/replay/narrator.h"
#include "validator/replay/outside.h"
#include "validator/replay/private_globals.h"
#include "validator/replay/pure.h"

const char *play_obstacle(const Duel *duel) {
  const IrFunction *source = duel->functions[SOURCE], *target = duel->functions[TARGET];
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

static void start(Stage *stage) {
  const IrFunction *const *functions = stage->duel->functions;
  const Scalar **arguments[SIDE_COUNT];
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    arguments[side] = NEW_ARRAY(stage->arena, const Scalar *, functions[side]->param_count);
  for (uint32_t i = 0; i < functions[SOURCE]->param_count; i++) {
    Scalar *values[SIDE_COUNT];
    const IrValue *parameter = &functions[SOURCE]->params[i];
    decode_value(stage, stage->scenario->arguments ? stage->scenario->arguments[i] : NULL, parameter->type,
                 NULL, values);
    arguments[SOURCE][i] = values[SOURCE];
    arguments[TARGET][i] = values[TARGET];
    narrate_argument(stage, parameter, values[SOURCE]);
  }
  Patches patches = decode_bytes(stage, &stage->scenario->memory, NULL), done = {0};
  for (size_t i = 0; i < patches.count; i++) {
    if (patches.items[i].object->local || standing_of(stage, patches.items[i].object)->predefined) continue;
    patch_apply(stage, &patches.items[i], 0);
    if (stage->narrator) PUSH(stage->arena, &done, patches.items[i]);
  }
  narrate_memory(stage, &done);
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    call_start(machine_of(stage, side), functions[side], arguments[side]);
  if (functions[TARGET]->global->linkage != IR_INTERNAL &&
      !same_abi(functions[SOURCE]->attributes, functions[TARGET]->attributes))
    machine_undefined(machine_of(stage, TARGET), UNDEFINED_CALL,
                      "the target has another calling convention or ABI attribute than its callers use");
}

// LLVM may speculate a load that an attribute on either side has made safe.
static void share_dereferenceable(Stage *stage) {
  for (size_t i = 0; i < stage->revealed.count; i++) {
    Object *source = stage->revealed.items[i], *target = standing_of(stage, source)->twin;
    Extent extent = source->dereferenceable;
    if (target && extent.high)
      extent_include(&target->dereferenceable, extent.low - source->address + target->address,
                     extent.high - extent.low);
  }
}

// Why the target's undefined behaviour may be an artefact, or null.
static const char *doubt_about_target(Stage *stage) {
  const Machine *source = machine_of(stage, SOURCE), *target = machine_of(stage, TARGET);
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
static bool may_be_spelled_out(const Machine *source, const Powers *powers) {
  if (source->stop != STOP_CALL || !powers->library) return false;
  const IrFunction *callee = source->call.function;
  const char *name = callee->global->name;
  return !callee->libfunc->stays_a_call && !starts_with(name, "llvm.") && !starts_with(name, "_Z");
}

static void judge_failed_target(Stage *stage, const Powers *source) {
  Machine *target = machine_of(stage, TARGET);
  if (may_be_spelled_out(machine_of(stage, SOURCE), source))
    stage_abandon(stage, "the sides differ at a library call that LLVM may rewrite");
  else if (target->stop == STOP_UNDEFINED)
    report_difference(stage, &(Difference){FAILURE_UB, AT_UNDEFINED, .detail = target->reason,
                                           .culprit = target->stopped_at, .earlier = target->earlier});
  else if (target->stop == STOP_LIMIT && machine_repeats(target))
    report_difference(stage, &(Difference){FAILURE_UB, AT_UNDEFINED, .detail = "it loops for ever"});
  else
    stage_abandon(stage, target->reason);
}

// Plays that differ in the source's choices must face the same outside, whichever instruction makes an event.
static const Outcome *event_outcome(Stage *stage, const Call *call, const Powers *powers) {
  Outcomes *script = stage->script;
  size_t index = stage->call_count++;
  const Outcome *outcome = stage_outcome(stage, SOURCE, call->inst, call->nth, powers);
  if (!script) return outcome;
  if (index == script->count) PUSH(stage->duel->layouts.arena, script, outcome);
  const Outcome *shared = script->items[index];
  return !shared || shared->at.site->type->hash == call->inst->type->hash ? shared : NULL;
}

// Returns false if nothing follows the event.
static bool finish_event(Stage *stage, const Powers *powers) {
  const Machine *source = machine_of(stage, SOURCE);
  if (source->stop == STOP_CALL)
    return outside_act(stage, powers, event_outcome(stage, &source->call, powers),
                       stage->variation.unwinding_event == stage->event_count);
  if (source->stop != STOP_ACCESS) return false;
  for (SideId side = SOURCE; side < stage->live_sides; side++) machine_continue(machine_of(stage, side));
  return true;
}

static bool next_source_event(Stage *stage, Powers *powers) {
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    machine_of(stage, side)->epoch = (uint8_t)stage->event_count;
  events_advance(stage, SOURCE, powers);
  double deadline = stage->duel->options->deadline;
  if (++stage->event_count > stage->duel->max_events)
    stage_abandon(stage, "too many calls");
  else if (stage->event_count % 64 == 0 && deadline > 0 && clock_now() > deadline)
    stage_abandon(stage, "out of time");
  return !machine_failed(machine_of(stage, SOURCE)) && !stage->abandoned;
}

// Later undefined behaviour of the source excuses the target, unless a call that may never return comes
// first.
static void run_source_on(Stage *stage, Powers *powers) {
  const Machine *source = machine_of(stage, SOURCE);
  stage->live_sides = TARGET;
  while ((source->stop != STOP_CALL || (powers->flags & IR_WILLRETURN)) && finish_event(stage, powers) &&
         next_source_event(stage, powers)) {
  }
}

static PlayResult conclude(Stage *stage) {
  const Machine *source = machine_of(stage, SOURCE);
  if (source->stop == STOP_UNDEFINED) return (PlayResult){REPLAY_SOURCE_UNDEFINED, source->reason};
  const char *reason = machine_failed(source) ? source->reason : stage->abandoned;
  if (!reason && !stage->difference.kind) reason = stage->excused;
  if (!reason && stage->difference.kind) {
    reason = source->doubt ? source->doubt : stage->tainted;
    if (!reason && machine_of(stage, TARGET)->stop == STOP_UNDEFINED) reason = doubt_about_target(stage);
    if (!reason && !stage->director) reason = private_globals_doubt(stage);
  }
  if (reason) return (PlayResult){REPLAY_INCONCLUSIVE, reason};
  return (PlayResult){stage->difference.kind ? REPLAY_DIFFERENT : REPLAY_SAME, NULL};
}

PlayResult play(Stage *stage) {
  Powers source = {0}, target = {0};
  start(stage);
  while (next_source_event(stage, &source)) {
    share_dereferenceable(stage);
    events_advance(stage, TARGET, &target);
    if (machine_failed(machine_of(stage, TARGET)))
      judge_failed_target(stage, &source);
    else
      events_compare(stage, &source, &target);
    if (stage->difference.kind) {
      if (pure_library_calls_differ(stage))
        stage_taint(stage, "only one side calls a library function that LLVM may fold");
      run_source_on(stage, &source);
    }
    if (stage_is_over(stage) || !finish_event(stage, &source)) break;
  }
  stage->duel->steps_played += machine_of(stage, SOURCE)->steps + machine_of(stage, TARGET)->steps;
  return conclude(stage);
}
