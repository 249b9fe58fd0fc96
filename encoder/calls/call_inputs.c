#include "encoder/calls/call_inputs.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/escape.h"
#include "encoder/memory/versions.h"
#include "encoder/semantics/attributes.h"

#include <stdlib.h>

static int by_block(const void *left, const void *right) {
  uint32_t x = ((const Exposure *)left)->block->id, y = ((const Exposure *)right)->block->id;
  return (x > y) - (x < y);
}

static Event view_of_call(Executor *ex, const CallTarget *call) {
  Event view = event_here(ex, EVENT_CALL);
  view.is_pure = true;
  view.index = latest_event(ex->enc, term_restrict(ex->t, ex->state.last, ex->state.guard)) + 1;
  view.function = call->function;
  view.summary = call->summary;
  view.sees_anywhere = (uint8_t)~call->summary->forbidden & IR_READS & ~IR_READS_ARGUMENTS;
  view.out_of_reach = blocks_behind_tail_calls(ex);
  view.signature = hash_mix(call->address->id, ex->inst->type->hash);
  for (uint32_t i = 0; i < ex->inst->operand_count; i++)
    add_operands(ex, &view, ex->inst->operands[i]->type, call->arguments[i], &call->summary->params[i]);
  for (size_t i = 0; i < view.operands.count; i++) {
    Value *argument = &view.operands.items[i].value;
    view.signature = hash_mix(view.signature, bits_of(*argument)->id);
    if (call->function && call->function->library) // which knows nothing of groups
      argument->plane[PLANE_GROUP] = term_number(ex->t, argument->plane[PLANE_GROUP]->width, FIRST_GROUP);
  }
  hand_over(ex, &view);
  // The order in which they are found differs between the sides.
  if (view.exposures.count) qsort(view.exposures.items, view.exposures.count, sizeof(Exposure), by_block);
  return view;
}

static void add_block(Executor *ex, TermList *blocks, Term block) {
  for (size_t i = 0; i < blocks->count; i++)
    if (blocks->items[i] == block) return;
  PUSH(ex->arena, blocks, block);
}

static void add_term(Executor *ex, CallInputs *inputs, Term term) {
  PUSH(ex->arena, &inputs->terms, term_restrict(ex->t, term, ex->state.guard));
}

static Term leaf_version(void *context, Term block, Term unused) {
  (void)unused;
  Executor *ex = context;
  return version_of_block(ex, ex->state.memory, block);
}

static void add_argument(Executor *ex, CallInputs *inputs, const EventOperand *argument) {
  Terms *t = ex->t;
  uint32_t flags = argument->summary->flags;
  PUSH(ex->arena, &inputs->terms, bits_of(argument->value));
  PUSH(ex->arena, &inputs->terms, flags & IR_NOUNDEF ? term_bool(t, false) : is_poison(t, argument->value));
  if (!argument->is_pointer) return;
  Pointer pointer = pointer_of(t, argument->value);
  PUSH(ex->arena, &inputs->terms, pointer.block);
  PUSH(ex->arena, &inputs->terms, pointer.group);
  const Leaves *leaves = term_leaves(t, pointer.block);
  for (uint32_t i = 0; i < leaves->count; i++) add_block(ex, &inputs->blocks, leaves->items[i]);
  if (flags & IR_NO_READ) return;
  add_term(ex, inputs, term_map(t, pointer.block, NULL, leaf_version, ex));
  add_term(ex, inputs, memory_alive(ex->enc, ex->state.memory, pointer.block));
}

// The callee may return a pointer to any local that it finds, but reads one only if it may read anywhere.
static void add_exposed_locals(Executor *ex, CallInputs *inputs) {
  Event *view = &inputs->view;
  size_t readable = 0;
  for (size_t i = 0; i < view->exposures.count; i++) {
    Exposure exposure = view->exposures.items[i];
    Term block = exposure.block->self;
    add_block(ex, &inputs->blocks, block);
    if (view->sees_anywhere) {
      PUSH(ex->arena, &view->footprint, (ArgumentAccess){.block = block, .when = exposure.when});
      if (!i || view->exposures.items[i - 1].block != exposure.block)
        add_term(ex, inputs, version_of_block(ex, ex->state.memory, block));
    }
    if (!is_false(event_may_access(ex->enc, view, block))) view->exposures.items[readable++] = exposure;
  }
  view->exposures.count = readable;
}

CallInputs call_inputs(Executor *ex, const CallTarget *call) {
  CallInputs inputs = {.view = view_of_call(ex, call)};
  PUSH(ex->arena, &inputs.terms, call->address);
  if (ex->inst->flags & IR_FORWARDS_VARARGS) PUSH(ex->arena, &inputs.terms, variable(ex->enc, 1, "varargs"));
  for (size_t i = 0; i < inputs.view.operands.count; i++)
    add_argument(ex, &inputs, &inputs.view.operands.items[i]);
  if (inputs.view.sees_anywhere)
    add_term(ex, &inputs, version_of_escaped(ex, !(call->summary->forbidden & IR_READS_HIDDEN)));
  add_exposed_locals(ex, &inputs);
  return inputs;
}

// Versions leave out the ends of allocas, which may come later than the original's, but not earlier.
static Term keeps_allocas_alive(Executor *ex, const Event *original) {
  Encoding *enc = ex->enc;
  Term keeps = term_bool(ex->t, true);
  for (uint32_t id = 0; original->sees_anywhere && id < block_count(enc); id++) {
    const Block *block = block_by_id(enc, id);
    Term seen = block->kind == BLOCK_STACK ? event_may_access(enc, original, block->self) : NULL;
    if (!seen || is_false(seen)) continue;
    Term needed = term_and(ex->t, seen, memory_alive(enc, original->state.memory, block->self));
    keeps =
        term_and(ex->t, keeps, term_implies(ex->t, needed, memory_alive(enc, ex->state.memory, block->self)));
  }
  return keeps;
}

Term has_same_inputs(Executor *ex, const CallInputs *original, const CallInputs *ours, TermEquality equal) {
  Terms *t = ex->t;
  const PathState *then = &original->view.state;
  if (original->terms.count != ours->terms.count ||
      original->view.inst->type->hash != ours->view.inst->type->hash)
    return term_bool(t, false);
  Term same = term_and(t, then->guard, term_ule(t, then->clock, ex->state.clock));
  same = term_restrict(t, same, ex->state.guard);
  for (size_t i = 0; i < ours->terms.count && !is_false(same); i++) {
    Term x = original->terms.items[i], y = ours->terms.items[i];
    same = x->width == y->width ? term_and(t, same, equal(t, x, y)) : term_bool(t, false);
  }
  if (!is_false(same)) same = term_and(t, same, keeps_allocas_alive(ex, &original->view));
  return term_restrict(t, same, ex->state.guard);
}
