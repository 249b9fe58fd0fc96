#include "encoder/calls/pure_calls.h"

#include "encoder/calls/library.h"
#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/outside.h"
#include "encoder/memory/versions.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"

// Outside pointers cannot point into locals that have not escaped, but this result can.
static Value with_possible_locals(Executor *ex, const CallInputs *inputs, const char *name, Value pointer) {
  Terms *t = ex->t;
  for (size_t i = 0; i < inputs->blocks.count; i++) {
    Term block = inputs->blocks.items[i];
    if (is_constant(block) && !local_block(ex->enc, block)) continue;
    const TermSymbol *symbol =
        function_of_terms(ex->enc, arena_printf(ex->arena, "%s.into%zu", name, i), 1, &inputs->terms);
    Term into = term_apply(t, symbol, (uint32_t)inputs->terms.count, inputs->terms.items);
    pointer.plane[PLANE_BLOCK] =
        term_ite(t, into, term_repeat(t, block, byte_count(pointer)), pointer.plane[PLANE_BLOCK]);
  }
  return pointer;
}

// The result stays arbitrary, but wherever it goes, the locals that the callee got to know escape with it.
static Value with_possible_addresses(Executor *ex, const CallInputs *inputs, Value number) {
  uint32_t width = bits_of(number)->width;
  Map added = {0};
  for (size_t i = 0; i < inputs->view.told.count && width >= ex->enc->pointer_bits; i++) {
    const Block *local = inputs->view.told.items[i];
    if (map_get(&added, local->id)) continue;
    map_put(ex->arena, &added, local->id, 1);
    number.plane[PLANE_BITS] = term_add(ex->t, bits_of(number), term_zext(ex->t, local->start, width));
  }
  return number;
}

static Value *unknown_result(Executor *ex, const CallTarget *call, const CallInputs *inputs) {
  const IrType *type = ex->inst->type;
  // A pointer that it loads may be to any local that has escaped by now.
  bool loads_pointer =
      type->kind != IR_INT && type->kind != IR_FLOAT && (call->summary->forbidden & IR_READS) != IR_READS;
  uint32_t now =
      loads_pointer ? latest_event(ex->enc, term_restrict(ex->t, ex->state.last, ex->state.guard)) : 0;
  const char *name =
      function_of_terms(ex->enc, arena_printf(ex->arena, "pure%u", now), 1, &inputs->terms)->name;
  Value *result =
      outside_values(ex->enc, type, name, now, (uint32_t)inputs->terms.count, inputs->terms.items);
  for (uint32_t i = 0; i < type->scalar_count; i++) {
    if (type->scalars[i].type->kind == IR_PTR)
      result[i] = with_possible_locals(ex, inputs, arena_printf(ex->arena, "%s.%u", name, i), result[i]);
    else if (type->scalars[i].type->kind == IR_INT && !is_library_call(ex, call))
      result[i] = with_possible_addresses(ex, inputs, result[i]);
  }
  return result;
}

static const Value *own_result(Executor *ex, const CallTarget *call, const CallInputs *inputs) {
  for (uint32_t i = 0; i < ex->inst->operand_count; i++)
    if ((call->summary->params[i].flags & IR_RETURNED) &&
        ex->inst->operands[i]->type->hash == ex->inst->type->hash)
      return call->arguments[i];
  Value *result = unknown_result(ex, call, inputs);
  refine_library_result(ex, call, result);
  return ex->executions.items[ex->executions.count - 1].result = result;
}

static void use_inputs(Executor *ex, const PureCall *pure) {
  const Event *view = &pure->inputs.view;
  for (size_t i = 0; i < view->operands.count; i++) {
    const EventOperand *argument = &view->operands.items[i];
    require(ex, term_not(ex->t, may_be_undef(ex, argument->value)),
            "the target passes no undef to a pure function");
    if (argument->is_pointer && !(argument->summary->flags & IR_NO_READ))
      record_access(ex, pointer_of(ex->t, argument->value), NULL, false, NULL);
  }
  if (view->sees_anywhere) record_call_accesses(ex, view, ex->state.guard);
}

// The library's inputs leave groups out, but a pointer that it finds in an argument has that argument's.
static const Value *with_group_of_argument(Executor *ex, const CallTarget *call, const Value *result) {
  Terms *t = ex->t;
  if (!call->function || !call->function->library || ex->inst->type->kind != IR_PTR) return result;
  Value found = *result;
  for (uint32_t i = ex->inst->operand_count; i-- > 0;) {
    if (ex->inst->operands[i]->type->kind != IR_PTR) continue;
    Value argument = *call->arguments[i];
    Term is_inside = same_leaves(t, pointer_of(t, found).block, pointer_of(t, argument).block);
    found.plane[PLANE_GROUP] = term_ite(t, is_inside, argument.plane[PLANE_GROUP], found.plane[PLANE_GROUP]);
  }
  return one_value(ex, found);
}

const Value *call_pure_function(Executor *ex, const CallTarget *call) {
  CallTarget plain = *call;
  const Value *evaluated = evaluate_library_call(ex, &plain);
  if (evaluated) {
    ex->effects->library_call(ex, call);
    return evaluated;
  }
  PureCall *pure = NEW(ex->arena, PureCall);
  *pure = (PureCall){.call = *call, .inputs = call_inputs(ex, &plain)};
  PUSH(ex->arena, &ex->pure_calls, pure);
  use_inputs(ex, pure);
  pure->result = own_result(ex, call, &pure->inputs);
  NOTIFY(ex, pure_call, ex, pure);
  return with_group_of_argument(ex, call, pure->result);
}
