#include "encoder/execute/calls.h"

#include "encoder/calls/call_slots.h"
#include "encoder/calls/dead_arguments.h"
#include "encoder/calls/errno_writes.h"
#include "encoder/calls/heap.h"
#include "encoder/calls/library.h"
#include "encoder/calls/output_calls.h"
#include "encoder/calls/pure_calls.h"
#include "encoder/calls/repeated_calls.h"
#include "encoder/calls/summary.h"
#include "encoder/execute/control.h"
#include "encoder/execute/functions.h"
#include "encoder/execute/unwinding.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/semantics/assumptions.h"
#include "encoder/semantics/attributes.h"
#include "encoder/semantics/floats.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"
#include "ir/library.h"
#include "ir/uses.h"
#include "support/text.h"

enum { MAX_BYVAL = 1024 };

static void add_byval_operands(Executor *ex, Event *event, Value pointer, const IrValueAttributes *summary) {
  if (summary->pointee_size > MAX_BYVAL)
    give_up(ex->enc, PROOF_UNSUPPORTED, "a byval argument of more than %d bytes", MAX_BYVAL);
  Pointer at = pointer_of(ex->t, pointer);
  Term dead = term_not(ex->t, memory_alive(ex->enc, ex->state.memory, at.block));
  uint32_t size = (uint32_t)summary->pointee_size, word = ex->enc->pointer_bits / 8;
  event->signature = hash_mix(hash_mix(event->signature, size), summary->align);
  for (uint32_t offset = 0; offset < size; offset += word) {
    Load load = {at.block, term_add_offset(ex->t, at.address, offset),
                 size - offset < word ? size - offset : word, .align = 1};
    PUSH(ex->arena, &event->operands,
         (EventOperand){with_poison(ex->t, load_from_history(ex->enc, ex->state.memory, load), dead), false,
                        true, summary});
  }
}

static void call_unknown(Executor *ex, const CallTarget *call, CallExits *exits) {
  const IrInst *inst = ex->inst;
  Event event = event_here(ex, EVENT_CALL);
  event.callee = call->address;
  event.callee_block = call->block;
  event.function = call->function;
  event.site = call->function ? call_site(ex, call->function) : 0;
  event.summary = call->summary;
  event.out_of_reach = blocks_behind_tail_calls(ex);
  event.writes_anywhere = !(call->summary->forbidden & IR_WRITES_OTHER);
  event.sees_anywhere = event.writes_anywhere || !(call->summary->forbidden & IR_READS_OTHER);
  // The optimizer chooses an internal function's convention.
  bool is_internal = call->function && call->function->global->linkage == IR_INTERNAL;
  event.signature = hash_mix(inst->type->hash, is_internal ? 0 : inst->attributes->calling_convention);
  event.signature =
      hash_mix(hash_mix(event.signature, inst->variadic_from), call->summary->result.flags & IR_ABI_FLAGS);
  event.signature = hash_mix(event.signature, inst->flags & IR_FORWARDS_VARARGS);
  for (uint32_t i = 0; i < inst->operand_count; i++) {
    const IrValueAttributes *summary = &call->summary->params[i];
    event.signature = hash_mix(event.signature, summary->flags & IR_ABI_FLAGS);
    if (summary->flags & IR_BYVAL)
      add_byval_operands(ex, &event, *call->arguments[i], summary);
    else
      add_operands(ex, &event, inst->operands[i]->type, call->arguments[i], summary);
  }
  ex->effects->event(ex, &event, exits);
}

static bool fits_callee(const IrInst *call, const IrFunction *callee) {
  if (call->type->hash != callee->return_type->hash || call->operand_count < callee->param_count)
    return false;
  for (uint32_t i = 0; i < callee->param_count; i++)
    if (call->operands[i]->type->hash != callee->params[i].type->hash) return false;
  return callee->variadic || call->operand_count == callee->param_count;
}

static bool may_use_extra_arguments(const IrFunction *function) {
  for (uint32_t b = 0; b < function->block_count; b++) {
    for (uint32_t i = 0; i < function->blocks[b].inst_count; i++) {
      const IrInst *inst = &function->blocks[b].insts[i];
      const IrFunction *callee = ir_direct_callee(inst);
      if ((inst->flags & IR_FORWARDS_VARARGS) ||
          (callee && starts_with(callee->global->name, "llvm.va_start")))
        return true;
    }
  }
  return false;
}

bool can_inline(const IrFunction *callee) {
  return ir_has_visible_body(callee) &&
         (!callee->variadic || (!callee->unsupported && !may_use_extra_arguments(callee)));
}

static bool inlines(Executor *ex, const IrFunction *callee) {
  return callee && can_inline(callee) && ex->effects->inlines(ex, callee);
}

static void pass_arguments(Executor *ex, CallTarget *call) {
  const IrInst *inst = ex->inst;
  call->arguments = NEW_ARRAY(ex->arena, const Value *, inst->operand_count);
  for (uint32_t i = 0; i < inst->operand_count; i++) {
    const IrType *type = inst->operands[i]->type;
    call->arguments[i] =
        apply_attributes(ex, &call->summary->params[i], type, operand(ex, inst->operands[i]));
    const IrAttributes *own = call->function ? call->function->attributes : NULL;
    if (own && i < own->param_count && own->params[i].range_count)
      call->arguments[i] = apply_attributes(ex, &own->params[i], type, call->arguments[i]);
  }
}

static void call_opaque(Executor *ex, const CallTarget *call, CallExits *exits) {
  if (call_output_function(ex, call, exits)) return;
  if (ex->effects->unknown_call && ex->effects->unknown_call(ex, call, exits)) return;
  const CallInputs *inputs = skip_repeated_call(ex, call, exits);
  if (!is_false(ex->state.guard)) call_unknown(ex, call, exits);
  if (inputs) note_repeatable_call(ex, inputs, &exits->returned);
  for (size_t i = 0; i < exits->unwound.count; i++)
    REPORT(ex, call_unwinds, exits->unwound.items[i].state.guard);
}

static void dispatch(Executor *ex, CallTarget *call, bool inlined, CallExits *exits) {
  if (call->function && (call_heap_function(ex, call, exits) || call_errno_location(ex, call, exits))) return;
  if (call->function && inlined) {
    note_name(ex->enc, &ex->enc->proof->inlined, call->function->global->name);
    ex->effects->inlined_call(ex, call);
    DeadArguments dead = find_dead_arguments(ex, call);
    run_callee(ex, call->function, call->arguments, call->summary->flags & IR_NOUNWIND, exits);
    poison_dead_arguments(ex, &dead, &exits->returned);
    poison_dead_arguments(ex, &dead, &exits->unwound);
    return;
  }
  if (!(ex->inst->flags & IR_STANDS_FOR_CODE)) REPORT(ex, call, call);
  if (is_pure(call->summary))
    arrive(ex, &exits->returned, ex->state, call_pure_function(ex, call));
  else
    call_opaque(ex, call, exits);
}

static const Value *received_result(Executor *ex, const CallTarget *call, const Value *result) {
  const IrInst *inst = ex->inst;
  result = apply_attributes(ex, &call->summary->result, inst->type, result);
  if (call->function && call->function->attributes->result.range_count)
    result = apply_attributes(ex, &call->function->attributes->result, inst->type, result);
  return with_result_flags(ex, result);
}

static const IrFunction *function_behind(Executor *ex, const Block *block) {
  const IrGlobal *global = block ? ex->effects->global_behind(block) : NULL;
  return global ? global->function : NULL;
}

static void call_one(Executor *ex, Term address, CallExits *all) {
  const IrInst *inst = ex->inst;
  int64_t offset = 0;
  CallTarget call = {.address = address, .block = block_at(ex->enc, address, &offset)};
  call.function = offset ? NULL : function_behind(ex, call.block);
  if (call.function && ex->enc->options->is_whole_program && ir_is_pure_virtual(call.function)) {
    require(ex, term_bool(ex->t, false), "the target calls no pure virtual function");
    return;
  }
  if (call.function && !fits_callee(inst, call.function))
    give_up(ex->enc, PROOF_UNSUPPORTED, "a call of @%s with another signature", call.function->global->name);
  if (call.function)
    require(ex,
            term_bool(ex->t,
                      inst->attributes->calling_convention == call.function->attributes->calling_convention),
            "the calling conventions agree");
  else
    call.block = NULL;
  require(ex, term_not(ex->t, is_null(ex->enc, address)), "the target does not call null");
  bool inlined = inlines(ex, call.function);
  call.summary = summary_of_call(ex, call.function, !inlined);
  require_library_arguments(ex, &call);
  pass_arguments(ex, &call);
  if (is_false(ex->state.guard)) return;
  size_t execution = ex->executions.count;
  record_execution(ex);
  CallExits exits = {0};
  CallSlot slot = inlined || is_pure(call.summary) ? (CallSlot){0} : forward_call_slot(ex, &call);
  dispatch(ex, &call, inlined, &exits);
  if (exits.event) ex->executions.items[execution].event = exits.event;
  const Value *exception = merge_arrivals(ex, &exits.unwound, 1);
  if (call.summary->flags & IR_NOUNWIND)
    require(ex, term_bool(ex->t, false), "the callee keeps the target's promise 'nounwind'");
  arrive(ex, &all->unwound, ex->state, exception);
  const Value *result = merge_arrivals(ex, &exits.returned, inst->type->scalar_count);
  if (call.summary->flags & IR_NORETURN)
    require(ex, term_bool(ex->t, false), "the callee keeps the target's promise 'noreturn'");
  if (is_false(ex->state.guard)) return;
  finish_call_slot(ex, &slot);
  set_errno_on_failure(ex, &call, result);
  result = received_result(ex, &call, result);
  arrive(ex, &all->returned, ex->state, result);
}

// Speculative devirtualization compares the pointer with a function, and inlines that. Leaves the other
// paths.
static void call_guessed_callees(Executor *ex, Term address, CallExits *exits) {
  const Strings *names = &ex->enc->options->guessed_callees;
  for (size_t i = 0; i < names->count && !ir_direct_callee(ex->inst); i++) {
    const IrGlobal *guess = ir_find_global(ex->function->module, names->items[i]);
    if (!guess || !guess->function || !fits_callee(ex->inst, guess->function) ||
        !inlines(ex, guess->function))
      continue;
    PathState before = ex->state;
    Term start = ex->effects->global(ex, guess)->start, is_this = addresses_equal(ex, address, start);
    if (narrow(ex, is_this)) call_one(ex, start, exits);
    ex->state = before;
    narrow(ex, term_not(ex->t, is_this));
  }
}

// Each function that the pointer may be gets a call of its own; whatever else it may be gets one together.
static void call_each_callee(Executor *ex, Term address, CallExits *exits) {
  Terms *t = ex->t;
  PathState before = ex->state;
  const Leaves *leaves = term_leaves(t, address);
  for (uint32_t i = 0; leaves->count > 1 && i < leaves->count; i++) {
    int64_t offset = 0;
    if (!function_behind(ex, block_at(ex->enc, leaves->items[i], &offset))) continue;
    Term is_this = term_takes_leaf(t, address, leaves->items[i]);
    ex->state = before;
    if (narrow(ex, is_this)) call_one(ex, leaves->items[i], exits);
    before.guard = term_and_not(t, before.guard, is_this);
  }
  ex->state = before;
  if (is_false(before.guard)) return;
  address = term_restrict(t, address, before.guard);
  call_guessed_callees(ex, address, exits);
  if (!is_false(ex->state.guard)) call_one(ex, address, exits);
}

void execute_call(Executor *ex) {
  const IrInst *inst = ex->inst;
  const IrFunction *direct = ir_direct_callee(inst);
  if (direct && direct->libfunc->id == IR_LIB_INVARIANT_END)
    end_invariant_ranges(ex, pointer_of(ex->t, *operand(ex, inst->operands[2])).block);
  assume_possible_callees(ex);
  Value callee = *operand(ex, inst->callee);
  require_defined(ex, callee, "the target calls a defined pointer");
  CallExits exits = {0};
  call_each_callee(ex, bits_of(callee), &exits);
  const Value *exception = merge_arrivals(ex, &exits.unwound, 1);
  if (exception) handle_exception(ex, *exception);
  const Value *result = merge_arrivals(ex, &exits.returned, inst->type->scalar_count);
  if (result && direct && direct->member_count && inst->type->kind == IR_STRUCT)
    result = checked_load_in_whole_program(ex, direct, result);
  set_result(ex, result);
  if (inst->op == IR_INVOKE) take_edge(ex, inst->blocks[0], NULL);
}
