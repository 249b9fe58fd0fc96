// Between two events, a side expands calls, runs builtins and makes the calls that nobody can observe.
#include "validator/replay/events.h"

#include "interpreter/accesses.h"
#include "interpreter/builtins.h"
#include "interpreter/calls.h"
#include "support/text.h"
#include "validator/replay/outside.h"
#include "validator/replay/pure.h"

static const IrFunction *function_version(const Stage *stage, SideId side, const IrFunction *function) {
  const IrGlobal *version = stage_version(stage, side, function->global);
  return version ? version->function : NULL;
}

static void note_unexpanded(Stage *stage, const char *name) {
  for (size_t i = 0; i < stage->unexpanded.count; i++)
    if (string_equal(stage->unexpanded.items[i], name)) return;
  PUSH(stage->arena, &stage->unexpanded, name);
}

// Both sides must expand a callee, or neither. One that has dropped the body borrows the other's.
static const IrFunction *body_to_run(Stage *stage, SideId side, const IrFunction *callee) {
  const IrFunction *versions[] = {callee, function_version(stage, other_side(side), callee)}, *body = NULL;
  bool runnable = true;
  for (size_t i = COUNT_OF(versions); i--;) {
    if (!versions[i] || !versions[i]->defined) continue;
    if (!ir_has_visible_body(versions[i])) return NULL;
    runnable &= versions[i]->blocks != NULL;
    body = versions[i];
  }
  const ReplayOptions *options = stage->duel->options;
  if (!body || (runnable && (!options->expands || options->expands(options->context, body)))) return body;
  note_unexpanded(stage, body->global->name);
  return NULL;
}

static bool allocation_fails(Stage *stage, SideId side, const Outcome *outcome) {
  uint32_t number = ++stage->sides[side].allocations;
  if (side == SOURCE && stage->variation.overrides_failures)
    return number == stage->variation.failing_allocation;
  return outcome && outcome->fails;
}

static bool run_builtin(Stage *stage, SideId side) {
  Machine *machine = machine_of(stage, side);
  const Call *call = &machine->call;
  uint32_t flags = call_flags(call);
  if (!call->function->library || ((flags & IR_NOBUILTIN) && !(flags & IR_BUILTIN))) return false;
  if (!call_is_builtin(call)) return false;
  const IrLibraryFunction *builtin = call->function->libfunc;
  if (builtin->kind == IR_LIBRARY_ALLOCATOR) {
    const Outcome *outcome = stage_outcome(stage, side, call->inst, call->nth, NULL);
    if (allocation_fails(stage, side, outcome) && !(builtin->throws && (flags & IR_NOUNWIND))) {
      outside_fail_allocation(stage, side, builtin->throws, outcome);
      return true;
    }
  }
  if (stage->director && builtin->kind == IR_LIBRARY_DEALLOCATOR && side == SOURCE)
    stage->director->before_free(stage, call->arguments[0]);
  builtin_run(machine);
  return true;
}

// What LLVM has inferred about a callee in one module holds for the other's too.
static void trust_other_declaration(Stage *stage, SideId side) {
  Machine *machine = machine_of(stage, side);
  const IrFunction *own = machine->call.function, *other = function_version(stage, other_side(side), own);
  if (other && (own->defined || other->defined || own->library)) call_add_declaration(machine, other);
}

static bool is_unobservable(Stage *stage, SideId side, const Powers *powers) {
  if (side == SOURCE) return powers_are_pure(powers);
  const Machine *source = machine_of(stage, SOURCE);
  if (source->stop == STOP_CALL && source->call.callee.bits == machine_of(stage, TARGET)->call.callee.bits)
    return powers_are_pure(powers) && pure_source_has_called(stage, true);
  return powers_are_pure(powers) || pure_source_has_called(stage, false);
}

// Returns false if the call is an event.
static bool finish_quietly(Stage *stage, SideId side, Powers *powers) {
  Machine *machine = machine_of(stage, side);
  const IrFunction *callee = machine->call.function;
  if (callee) {
    if (run_builtin(stage, side)) return true;
    const IrFunction *body = body_to_run(stage, side, callee);
    if (body)
      call_enter(machine, body);
    else
      trust_other_declaration(stage, side);
    if (body || machine_failed(machine)) return true;
  }
  *powers = powers_of(stage, side);
  if (!is_unobservable(stage, side, powers)) return false;
  pure_call(stage, side, powers);
  return true;
}

// LLVM treats an atomic access to memory that no other thread can write as a plain one.
static bool is_private_atomic(Stage *stage, SideId side) {
  Machine *machine = machine_of(stage, side);
  const IrInst *inst = machine_inst(machine);
  if ((inst->flags & IR_VOLATILE) || inst->op == IR_FENCE) return false;
  Object *object = machine_value(machine, access_pointer(inst))->origin->object;
  Object *source = side == SOURCE ? object : standing_of(stage, object)->twin;
  return object->constant || !source || !standing_of(stage, source)->escape;
}

void events_advance(Stage *stage, SideId side, Powers *powers) {
  Machine *machine = machine_of(stage, side);
  for (;;) {
    machine_run(machine);
    if (machine->stop == STOP_ACCESS && is_private_atomic(stage, side))
      machine_continue(machine);
    else if (machine->stop != STOP_CALL || !finish_quietly(stage, side, powers))
      return;
  }
}
