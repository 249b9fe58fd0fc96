#include "encoder/calls/pure_calls.h"

#include "encoder/calls/library.h"
#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/escape.h"
#include "encoder/memory/outside.h"
#include "encoder/memory/versions.h"
#include "encoder/semantics/attributes.h"
#include "encoder/state/effects.h"

static void add_block(Executor *ex, TermList *blocks, Term block) {
  for (size_t i = 0; i < blocks->count; i++)
    if (blocks->items[i] == block) return;
  PUSH(ex->arena, blocks, block);
}

static void add_locals_written(Executor *ex, TermList *blocks, const MemoryNode *write) {
  Exposures found = {0};
  if (write->kind == MEMORY_STORE) find_locals(ex->enc, write->bytes, &found);
  if (write->kind == MEMORY_COPY)
    find_locals(ex->enc, pointer_value(ex->t, write->from, term_bool(ex->t, false)), &found);
  for (size_t i = 0; i < found.count; i++) add_block(ex, blocks, found.items[i].block->self);
}

// Adds the locals that have not escaped but that a callee can find by following pointers.
static void add_reachable_locals(Executor *ex, TermList *blocks) {
  MemoryWrites pending = {0};
  pending_writes(ex->enc, ex->state.memory, &pending);
  for (size_t i = 0; i < pending.count; i++)
    if (!is_false(writes_to_escaped(ex, pending.items[i]))) add_locals_written(ex, blocks, pending.items[i]);
  for (size_t i = 0; i < blocks->count; i++) {
    const Block *local = local_block(ex->enc, blocks->items[i]);
    const MemoryWrites *writes = local ? &block_notes(ex, local)->writes : NULL;
    for (size_t j = 0; writes && j < writes->count; j++) add_locals_written(ex, blocks, writes->items[j]);
  }
}

static Term leaf_version(void *context, Term block, Term unused) {
  (void)unused;
  Executor *ex = context;
  return version_of_block(ex, ex->state.memory, block);
}

static void add_captured_locals(Executor *ex, PureInputs *inputs, Value value) {
  Exposures found = {0};
  find_locals(ex->enc, value, &found);
  for (size_t i = 0; i < found.count; i++) {
    add_block(ex, &inputs->blocks, found.items[i].block->self);
    PUSH(ex->arena, &inputs->told, found.items[i].block);
  }
}

static void add_argument(Executor *ex, const CallTarget *call, PureInputs *inputs,
                         const IrValueAttributes *summary, const IrType *type, Value value) {
  Terms *t = ex->t;
  bool is_defined = summary->flags & IR_NOUNDEF;
  require(ex, term_not(t, may_be_undef(ex, value)), "the target passes no undef to a pure function");
  PUSH(ex->arena, &inputs->terms, bits_of(value));
  PUSH(ex->arena, &inputs->terms, is_defined ? term_bool(t, false) : is_poison(t, value));
  if (!(summary->flags & IR_BYVAL) && !(summary->uncaptured_by_return & IR_CAPTURE_READ))
    add_captured_locals(ex, inputs, value);
  if (type->kind != IR_PTR) return;
  Pointer pointer = pointer_of(t, value);
  if (!(summary->flags & (IR_NO_READ | IR_BYVAL))) require_tail_call_access(ex, value, term_bool(t, true));
  PUSH(ex->arena, &inputs->terms, pointer.block);
  if (!call->function || !call->function->library) PUSH(ex->arena, &inputs->terms, pointer.group);
  const Leaves *leaves = term_leaves(t, pointer.block);
  for (uint32_t i = 0; i < leaves->count; i++) add_block(ex, &inputs->blocks, leaves->items[i]);
  if (!reads_through(summary)) return;
  record_access(ex, pointer, NULL, false, NULL);
  PUSH(ex->arena, &inputs->terms,
       term_restrict(t, term_map(t, pointer.block, NULL, leaf_version, ex), ex->state.guard));
  PUSH(ex->arena, &inputs->terms,
       term_restrict(t, memory_alive(ex->enc, ex->state.memory, pointer.block), ex->state.guard));
}

static PureInputs inputs_of(Executor *ex, const CallTarget *call) {
  PureInputs inputs = {0};
  PUSH(ex->arena, &inputs.terms, call->address);
  for (uint32_t i = 0; i < ex->inst->operand_count; i++) {
    const IrType *type = ex->inst->operands[i]->type;
    for (uint32_t j = 0; j < type->scalar_count; j++)
      add_argument(ex, call, &inputs, &call->summary->params[i], type->scalars[j].type,
                   call->arguments[i][j]);
  }
  uint8_t reads = (uint8_t)~call->summary->forbidden;
  if (!(reads & (IR_READS_OTHER | IR_READS_ERRNO | IR_READS_HIDDEN))) return inputs;
  PUSH(ex->arena, &inputs.terms,
       term_restrict(ex->t, version_of_escaped(ex, reads & IR_READS_HIDDEN), ex->state.guard));
  size_t direct = inputs.blocks.count;
  add_reachable_locals(ex, &inputs.blocks);
  for (size_t i = 0; i < inputs.blocks.count; i++) {
    Block *local = local_block(ex->enc, inputs.blocks.items[i]);
    if (!local) continue;
    PUSH(ex->arena, &inputs.terms,
         term_restrict(ex->t, version_of_block(ex, ex->state.memory, local->self), ex->state.guard));
    if (i >= direct) PUSH(ex->arena, &inputs.told, local);
  }
  return inputs;
}

// Outside pointers cannot point into locals that have not escaped, but this result can.
static Value with_possible_locals(Executor *ex, const PureInputs *inputs, const char *name, Value pointer) {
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
static Value with_possible_addresses(Executor *ex, const PureInputs *inputs, Value number) {
  uint32_t width = bits_of(number)->width;
  Map added = {0};
  for (size_t i = 0; i < inputs->told.count && width >= ex->enc->pointer_bits; i++) {
    const Block *local = inputs->told.items[i];
    if (map_get(&added, local->id)) continue;
    map_put(ex->arena, &added, local->id, 1);
    number.plane[PLANE_BITS] = term_add(ex->t, bits_of(number), term_zext(ex->t, local->start, width));
  }
  return number;
}

static Value *unknown_result(Executor *ex, const CallTarget *call, const PureInputs *inputs) {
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

static const Value *own_result(Executor *ex, const CallTarget *call, const PureInputs *inputs) {
  for (uint32_t i = 0; i < ex->inst->operand_count; i++)
    if ((call->summary->params[i].flags & IR_RETURNED) &&
        ex->inst->operands[i]->type->hash == ex->inst->type->hash)
      return call->arguments[i];
  Value *result = unknown_result(ex, call, inputs);
  refine_library_result(ex, call, result);
  return ex->executions.items[ex->executions.count - 1].result = result;
}

const Value *call_pure_function(Executor *ex, const CallTarget *call) {
  PureCall *record = NEW(ex->arena, PureCall);
  *record =
      (PureCall){.call = *call, .state = ex->state, .inst = ex->inst, .next_event = event_count(ex->enc)};
  PUSH(ex->arena, &ex->pure_calls, record);
  CallTarget plain = *call;
  record->result = evaluate_library_call(ex, &plain);
  if (!record->result) {
    record->inputs = inputs_of(ex, &plain);
    record->result = own_result(ex, call, &record->inputs);
  }
  NOTIFY(ex, pure_call, ex, record);
  return record->result;
}
