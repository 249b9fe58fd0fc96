// Whether the two sides make the same event: a call, a volatile or atomic access, or the exit.
#include "validator/replay/events.h"

#include "interpreter/accesses.h"
#include "interpreter/calls.h"
#include "support/text.h"
#include "validator/replay/compare.h"

static bool abandon(Lockstep *lockstep, const char *reason) {
  lockstep_abandon(lockstep, reason);
  return false;
}

static bool target_is_undefined(Lockstep *lockstep, const char *reason) {
  return report_difference(lockstep, &(Difference){FAILURE_UB, AT_UNDEFINED, .detail = reason});
}

// DSE deletes a call whose only effect is on local objects that nobody reads afterwards.
static bool is_removable(const EffectSummary *summary) {
  if (!(summary->flags & IR_NOUNWIND) || !(summary->flags & IR_WILLRETURN) ||
      summary_allows(summary, IR_WRITES & ~IR_WRITES_ARGUMENTS))
    return false;
  for (uint32_t i = 0; i < summary->argument_count; i++) {
    Object *object = summary->arguments[i].object;
    if (summary->arguments[i].writes && !object->local && !object->noalias_borrows) return false;
  }
  return true;
}

static bool may_be_rewritten(const ConcreteMachine *machine, const EffectSummary *summary) {
  if (machine->stop == STOP_CALL) return summary->library;
  IrOpcode op = machine->stop == STOP_ACCESS ? machine_inst(machine)->op : IR_RET;
  return op == IR_FENCE || (op >= IR_MEMCPY && op <= IR_MEMSET);
}

static bool part_at_event(Lockstep *lockstep, const EffectSummary *source, const EffectSummary *target,
                          Where where) {
  const ConcreteMachine *a = machine_of(lockstep, SOURCE), *b = machine_of(lockstep, TARGET);
  if (may_be_rewritten(a, source) || may_be_rewritten(b, target))
    return abandon(lockstep, "the sides differ at a library call that LLVM may rewrite");
  if (a->stop == STOP_CALL && is_removable(source))
    return abandon(lockstep, "the sides differ at a call that writes only to local objects");
  bool opaque_callees =
      (a->stop == STOP_CALL && source->has_body) || (b->stop == STOP_CALL && target->has_body);
  return report_difference(lockstep, &(Difference){FAILURE_CALL, where, .at_opaque_call = opaque_callees});
}

static bool same_callee(Lockstep *lockstep) {
  const ConcreteCall *source = &machine_of(lockstep, SOURCE)->call,
                     *target = &machine_of(lockstep, TARGET)->call;
  return source->callee.bits == target->callee.bits ||
         (source->function == lockstep->pair->functions[SOURCE] &&
          target->function == lockstep->pair->functions[TARGET]);
}

static bool same_argument_types(const IrInst *source, const IrInst *target) {
  if (source->operand_count != target->operand_count) return false;
  for (uint32_t i = 0; i < source->operand_count; i++)
    if (source->operands[i]->type->hash != target->operands[i]->type->hash) return false;
  return true;
}

static bool same_passing(const IrValueAttributes *source, const IrValueAttributes *target) {
  return !((source->flags ^ target->flags) & IR_ABI_FLAGS) &&
         (!(source->flags & IR_BYVAL) || source->pointee_size == target->pointee_size);
}

static bool same_abi(Lockstep *lockstep, const EffectSummary *source, const EffectSummary *target) {
  const IrInst *a = machine_of(lockstep, SOURCE)->call.inst, *b = machine_of(lockstep, TARGET)->call.inst;
  for (uint32_t i = 0; i < source->argument_count; i++)
    if (!same_passing(&source->arguments[i].attributes, &target->arguments[i].attributes)) return false;
  return a->attributes->calling_convention == b->attributes->calling_convention &&
         a->variadic_from == b->variadic_from && !((a->flags ^ b->flags) & IR_FORWARDS_VARARGS) &&
         a->type->hash == b->type->hash && same_passing(&source->result, &target->result);
}

static bool stores_value(const IrInst *from, const IrValue *value) {
  for (const IrInst *inst = from; inst < ir_terminator(from->block); inst++)
    if (inst->op == IR_STORE && inst->operands[0] == value) return true;
  return false;
}

// The pattern of call-slot forwarding: a callee fills a temporary, which is then copied to its destination.
static bool is_copied_after(const IrInst *call, const IrValue *temporary) {
  for (const IrInst *inst = call; inst < ir_terminator(call->block); inst++) {
    if ((inst->op == IR_MEMCPY || inst->op == IR_MEMMOVE) && inst->operands[1] == temporary) return true;
    if (inst->op == IR_LOAD && inst->operands[0] == temporary && stores_value(inst, inst->result) &&
        temporary->inst && temporary->inst->op == IR_ALLOCA &&
        temporary->inst->allocated->size <= inst->type->size)
      return true;
  }
  return false;
}

// An unknown callee that may look at the address can tell the caller's object from a temporary. C++ leaves
// open which of them holds a result, so sret is exempt.
static bool may_recognize(Lockstep *lockstep, const ArgumentEffects *argument, const Scalar *destination) {
  const IrFunction *callee = machine_of(lockstep, SOURCE)->call.function;
  const Object *object = origin_object(destination->origin);
  const BorrowTag *parameter = object ? destination->origin->borrow : NULL;
  return callee && !callee->defined && !callee->library && object && !object->local &&
         !argument->attributes.uncaptured && !(argument->attributes.flags & IR_SRET) &&
         !(parameter && (parameter->attributes.flags & IR_SRET));
}

static bool compare_argument(Lockstep *lockstep, ArgumentEffects *argument, uint32_t index) {
  const ConcreteCall *source = &machine_of(lockstep, SOURCE)->call,
                     *target = &machine_of(lockstep, TARGET)->call;
  const IrValue *operand = source->inst->operands[index];
  if (argument->attributes.flags & IR_BYVAL)
    return compare_pointees(lockstep, source->arguments[index], target->arguments[index],
                            argument->attributes.pointee_size);
  if (argument->object && argument->object->storage == STORAGE_STACK &&
      is_copied_after(source->inst, operand) && !may_recognize(lockstep, argument, target->arguments[index]))
    object_info(lockstep, argument->object)->copied_out = true;
  ObservationPoint point = {AT_ARGUMENT, index,
                            .escape = operand->type->kind == IR_PTR ? argument->keeps : ESCAPE_WRITE};
  return compare_value(lockstep, operand->type, source->arguments[index], target->arguments[index], &point);
}

// Only the values that a format prints are sure to pass unchanged through LLVM's library rewrites.
static bool forgive_library_argument(Lockstep *lockstep) {
  const ConcreteCall *call = &machine_of(lockstep, SOURCE)->call;
  const Difference *difference = &lockstep->difference;
  if (difference->kind == FAILURE_GROUP_MERGED ||
      (call->function->variadic && difference->index >= call->function->param_count))
    return false;
  lockstep->difference = (Difference){0};
  return abandon(lockstep, "the sides differ at a library call that LLVM may rewrite");
}

// Whether only the target's `tail` keeps the callee from a stack object that has escaped.
static bool spares_escaped_object(Lockstep *lockstep, const EffectSummary *source) {
  for (size_t i = 0; i < lockstep->revealed.count && summary_allows(source, IR_WRITES_OTHER); i++) {
    Object *object = lockstep->revealed.items[i];
    const ObjectInfo *info = object_info(lockstep, object);
    if (info->escape == ESCAPE_WRITE && info->counterpart && !object->dead &&
        call_spares(machine_of(lockstep, TARGET), info->counterpart) &&
        !call_spares(machine_of(lockstep, SOURCE), object))
      return true;
  }
  return false;
}

// Another module's function can call an exported one, and keep a note so that it does so only once.
static bool may_call_back(Lockstep *lockstep, const EffectSummary *source, const EffectSummary *target) {
  const IrFunction *const *functions = lockstep->pair->functions;
  const ConcreteMachine *machine = machine_of(lockstep, SOURCE);
  return (functions[TARGET]->attributes->flags & IR_NORECURSE) &&
         !(machine->frame->outer_flags & IR_NORECURSE) && functions[TARGET]->global->linkage == IR_EXTERNAL &&
         !string_equal(functions[TARGET]->global->name, "main") && machine->call.function &&
         !((source->flags | target->flags) & (IR_NORECURSE | IR_NOCALLBACK)) &&
         summary_allows(source, IR_READS_OTHER) && summary_allows(source, IR_WRITES_OTHER);
}

static bool compare_calls(Lockstep *lockstep, EffectSummary *source, const EffectSummary *target) {
  const ConcreteCall *a = &machine_of(lockstep, SOURCE)->call, *b = &machine_of(lockstep, TARGET)->call;
  if (a->callee.unknown && !a->function) return abandon(lockstep, "the source's callee is an open choice");
  if (!same_callee(lockstep)) return part_at_event(lockstep, source, target, AT_CALLEE);
  bool trusted = source->library || source->has_body;
  if (!same_argument_types(a->inst, b->inst) || (trusted && !same_abi(lockstep, source, target)))
    return part_at_event(lockstep, source, target, AT_EVENT);
  if (!same_abi(lockstep, source, target))
    return target_is_undefined(lockstep, "the target calls with another calling convention or ABI attribute");
  if (trusted) summary_intersect(source, target);
  for (uint32_t i = 0; i < source->argument_count; i++) {
    source->arguments[i].origins[TARGET] = target->arguments[i].origins[TARGET];
    if (compare_argument(lockstep, &source->arguments[i], i)) continue;
    if (lockstep->difference.kind && source->library)
      forgive_library_argument(lockstep);
    else if (lockstep->difference.kind && is_removable(source)) {
      lockstep->difference = (Difference){0};
      abandon(lockstep, "the sides differ at a call that writes only to local objects");
    }
    return false;
  }
  if (!compare_memory(lockstep, source)) return false;
  if (trusted) return true;
  if (!lockstep->target_nounwind_event && (target->flags & ~source->flags & IR_NOUNWIND))
    lockstep->target_nounwind_event = lockstep->event_count;
  const char *broken = summary_broken_attribute(source, target);
  if (!broken && spares_escaped_object(lockstep, source))
    broken = "the callee uses a stack object of its caller, which only the target's `tail` rules out";
  if (!broken && may_call_back(lockstep, source, target))
    broken = "the callee calls the function again, which only the target's `norecurse` rules out";
  return !broken || target_is_undefined(lockstep, broken);
}

static bool is_weaker(IrOrdering target, IrOrdering source) {
  return target < source || (source == IR_ACQUIRE && target == IR_RELEASE);
}

static bool compare_accesses(Lockstep *lockstep) {
  ConcreteMachine *a = machine_of(lockstep, SOURCE), *b = machine_of(lockstep, TARGET);
  const IrInst *source = machine_inst(a), *target = machine_inst(b);
  bool simple = source->op <= IR_STORE && target->op <= IR_STORE;
  if (simple && source->op != target->op)
    return report_difference(lockstep, &(Difference){FAILURE_CALL, .where = AT_EVENT});
  if (source->op != target->op || source->predicate != target->predicate ||
      source->type->hash != target->type->hash || !same_argument_types(source, target) ||
      (source->op == IR_FENCE && source->ordering != target->ordering))
    return abandon(lockstep, "the sides differ in the form of a volatile or atomic access");
  if (is_weaker(target->ordering, source->ordering) ||
      is_weaker(target->failure_ordering, source->failure_ordering) ||
      (source->flags & ~target->flags & IR_VOLATILE) || (target->flags & ~source->flags & IR_SINGLE_THREAD))
    return report_difference(
        lockstep, &(Difference){FAILURE_CALL, AT_EVENT, .detail = "the target's access is weaker"});
  for (uint32_t i = 0; i < source->operand_count; i++) {
    const Scalar *own = machine_value(a, source->operands[i]), *other = machine_value(b, target->operands[i]);
    bool is_address = source->operands[i] == access_pointer(source) || source->op > IR_FENCE;
    // SROA splits a local object that has volatile accesses.
    if (is_address && own->origin && own->origin->object->local && other->origin &&
        other->origin->object->local)
      continue;
    ObservationPoint point = {AT_ARGUMENT, i, .escape = is_address ? ESCAPE_NONE : ESCAPE_WRITE,
                              .by_value = is_address};
    if (!compare_value(lockstep, source->operands[i]->type, own, other, &point)) return false;
  }
  return true;
}

static bool is_fresh_result(Lockstep *lockstep, SideId side) {
  const Scalar *result = machine_of(lockstep, side)->result;
  Object *object = is_poison(result) ? NULL : origin_object(result->origin);
  if (!object) return true;
  Object *source = side == SOURCE ? object : object_info(lockstep, object)->counterpart;
  return object->local && (!source || !object_info(lockstep, source)->escape);
}

static bool compare_results(Lockstep *lockstep) {
  const IrFunction *const *functions = lockstep->pair->functions;
  const IrType *type = functions[SOURCE]->return_type;
  if (type->kind == IR_PTR && (functions[TARGET]->attributes->result.flags & IR_NOALIAS) &&
      !(functions[SOURCE]->attributes->result.flags & IR_NOALIAS) && !is_fresh_result(lockstep, TARGET) &&
      !is_poison(machine_of(lockstep, SOURCE)->result))
    return target_is_undefined(
        lockstep, "the result is a pointer that others hold, where only the target says noalias");
  return compare_value(lockstep, type, machine_of(lockstep, SOURCE)->result,
                       machine_of(lockstep, TARGET)->result,
                       &(ObservationPoint){AT_RESULT, .escape = ESCAPE_WRITE});
}

static bool compare_exits(Lockstep *lockstep) {
  const ConcreteMachine *source = machine_of(lockstep, SOURCE), *target = machine_of(lockstep, TARGET);
  if (source->stop == STOP_UNWOUND && source->exception->pointer.bits != target->exception->pointer.bits)
    return report_difference(
        lockstep, &(Difference){FAILURE_CALL, AT_EVENT, .detail = "the exceptions are not the same"});
  return compare_memory(lockstep, NULL) &&
         (source->stop == STOP_UNWOUND || (compare_results(lockstep) && compare_memory(lockstep, NULL)));
}

bool events_compare(Lockstep *lockstep, EffectSummary *source, const EffectSummary *target) {
  Stop stop = machine_of(lockstep, SOURCE)->stop;
  if (stop != machine_of(lockstep, TARGET)->stop) return part_at_event(lockstep, source, target, AT_EVENT);
  if (stop == STOP_ENDLESS) return true; // nobody ever sees their memory
  if (stop == STOP_ACCESS) return compare_accesses(lockstep);
  if (stop != STOP_CALL) return compare_exits(lockstep) && compare_invariants(lockstep);
  return compare_calls(lockstep, source, target) &&
         ((source->flags & IR_WILLRETURN) || compare_invariants(lockstep));
}
