#include "encoder/execute/control.h"

#include "encoder/execute/calls.h"
#include "encoder/execute/functions.h"
#include "encoder/execute/unwinding.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/semantics/floats.h"
#include "encoder/semantics/instructions.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"
#include "ir/analysis/progress.h"

#include <string.h>

enum { MAX_STEPS = 400000 };

typedef struct RunningLoop {
  struct RunningLoop *outer;
  uint32_t start, end;
  bool only_to_test; // the last round runs just far enough to leave
  bool tested, undecided;
  CutLoop *cut; // null if the loop is unrolled
  uint32_t round;
  Term entered; // the paths that have passed the cut point
} RunningLoop;

// Paths that are elsewhere keep the value that they have.
void replace_register(Executor *ex, const IrValue *name, const Value *values) {
  Frame *frame = ex->frame;
  const Value *old = frame->registers[name->index];
  Term here = term_restrict(ex->t, ex->state.guard, frame->entry_guard);
  Value *merged = NEW_ARRAY(ex->arena, Value, name->type->scalar_count);
  for (uint32_t i = 0; i < name->type->scalar_count; i++)
    merged[i] = value_ite(ex->t, here, values[i], old[i]);
  frame->registers[name->index] = merged;
}

void set_register(Executor *ex, const IrValue *name, const Value *values) {
  if (ex->frame->registers[name->index] && ex->frame->nest->outlives_loop[name->index])
    replace_register(ex, name, values);
  else
    ex->frame->registers[name->index] = values;
}

void set_result(Executor *ex, const Value *values) {
  if (!ex->inst->result || !values || is_false(ex->state.guard)) return;
  if (ex->inst->type->scalar_count == 1 && is_decision(bits_of(*values)))
    values = one_value(ex, ex->effects->value(ex, *values));
  set_register(ex, ex->inst->result, values);
}

static bool is_incoming(const IrInst *inst) {
  return inst->op == IR_PHI || inst->op == IR_LANDINGPAD;
}

static uint64_t incoming_scalars(const IrBlock *block) {
  uint64_t count = 0;
  for (const IrInst *inst = block->insts; is_incoming(inst); inst++) count += inst->type->scalar_count;
  return count;
}

void take_edge(Executor *ex, const IrBlock *to, const Value *landing) {
  if (is_false(ex->state.guard)) return;
  Value *values = NEW_ARRAY(ex->arena, Value, incoming_scalars(to)), *next = values;
  for (const IrInst *inst = to->insts; is_incoming(inst); next += inst->type->scalar_count, inst++) {
    uint32_t edge = 0;
    while (inst->op == IR_PHI && inst->blocks[edge] != ex->inst->block) edge++;
    const Value *incoming = inst->op == IR_PHI ? operand(ex, inst->operands[edge]) : landing;
    if (incoming) memcpy(next, incoming, inst->type->scalar_count * sizeof(Value));
  }
  arrive(ex, &ex->frame->waiting[to->index], ex->state, values);
}

static bool stays_in(const Frame *frame, const RunningLoop *loop, const IrBlock *block) {
  uint32_t position = frame->nest->position[block->index];
  return position >= loop->start && position < loop->end;
}

// Notes an exit test in each loop that the branch can leave. Returns the outermost that it must leave.
static const RunningLoop *note_exit_tests(Executor *ex, const Term *conditions) {
  const RunningLoop *closing = NULL;
  for (RunningLoop *loop = ex->frame->loop; loop; loop = loop->outer) {
    bool has_exit = false, may_exit = false;
    for (uint32_t i = 0; i < ex->inst->block_count; i++) {
      if (stays_in(ex->frame, loop, ex->inst->blocks[i])) continue;
      has_exit = true;
      may_exit |= !is_false(conditions[i]);
    }
    loop->tested |= has_exit;
    loop->undecided |= may_exit;
    if (has_exit && loop->only_to_test) closing = loop;
  }
  return closing;
}

// One condition for each successor, in order.
static Term *branch_conditions(Executor *ex) {
  Terms *t = ex->t;
  const IrInst *inst = ex->inst;
  Term *conditions = NEW_ARRAY(ex->arena, Term, inst->block_count);
  conditions[0] = term_bool(t, true);
  if (!inst->operand_count) return conditions;
  Value tested = *operand(ex, inst->operands[0]);
  require_defined(ex, tested, "the target does not branch on undef or poison");
  for (uint32_t i = 1; i < inst->block_count; i++) {
    Term taken = inst->op == IR_BR ? term_not(t, bits_of(tested))
                                   : term_eq(t, bits_of(tested), bits_of(*operand(ex, inst->operands[i])));
    // Cases exclude each other, but their atoms do not know it.
    conditions[i] = term_and(t, conditions[0], taken);
    conditions[0] = term_and_not(t, conditions[0], taken);
  }
  return conditions;
}

static void branch(Executor *ex) {
  const IrInst *inst = ex->inst;
  Term *conditions = branch_conditions(ex);
  for (uint32_t i = 0; i < inst->block_count; i++)
    conditions[i] = term_and(ex->t, ex->state.guard, conditions[i]);
  const RunningLoop *closing = note_exit_tests(ex, conditions);
  for (uint32_t i = 0; i < inst->block_count; i++) {
    ex->state.guard = conditions[i];
    for (uint32_t j = i + 1; j < inst->block_count && !is_false(conditions[i]); j++) {
      if (inst->blocks[j] != inst->blocks[i]) continue;
      ex->state.guard = term_or(ex->t, ex->state.guard, conditions[j]);
      conditions[j] = term_bool(ex->t, false);
    }
    if (closing && stays_in(ex->frame, closing, inst->blocks[i])) cut_off(ex);
    if (inst->op == IR_BR && inst->operand_count) learn_from_condition(ex, inst->operands[0], i == 0);
    take_edge(ex, inst->blocks[i], NULL);
  }
}

static void run_instruction(Executor *ex) {
  const IrInst *inst = ex->inst;
  switch (inst->op) {
  case IR_BR:
  case IR_SWITCH: branch(ex); break;
  case IR_RET: leave_by_returning(ex, inst->operand_count ? operand(ex, inst->operands[0]) : NULL); break;
  case IR_RESUME: handle_exception(ex, *operand(ex, inst->operands[0])); break;
  case IR_UNREACHABLE: require(ex, term_bool(ex->t, false), "the target does not reach 'unreachable'"); break;
  case IR_CALL:
  case IR_INVOKE: execute_call(ex); break;
  default: set_result(ex, execute_instruction(ex));
  }
}

static void pass_cut_point(Executor *ex, RunningLoop *loop) {
  if (loop->round < loop->cut->plan.peeled) return;
  if (loop->round == loop->cut->plan.peeled) {
    loop->entered = ex->state.guard;
    ex->cuts_passed++;
    ex->cutter->enter(ex, loop->cut);
    return;
  }
  if (!is_false(term_and_not(ex->t, ex->state.guard, loop->entered)))
    give_up(ex->enc, PROOF_FAILED, "a round of a loop can go past its cut point");
  ex->cutter->repeat(ex, loop->cut);
  ex->state.guard = term_bool(ex->t, false);
}

static void run_block(Executor *ex, const IrBlock *block) {
  if (!ex->frame->waiting[block->index].count) return;
  const Value *incoming = merge_arrivals(ex, &ex->frame->waiting[block->index], incoming_scalars(block));
  NOTIFY(ex, enter_block, ex);
  if ((ex->steps += block->inst_count) > MAX_STEPS)
    give_up(ex->enc, PROOF_OUT_OF_RESOURCES, "more than %d instructions after unrolling", MAX_STEPS);
  for (ex->inst = block->insts; is_incoming(ex->inst); ex->inst++) {
    set_result(ex, with_result_flags(ex, incoming));
    incoming += ex->inst->type->scalar_count;
  }
  const IrInst *first = ex->inst;
  RunningLoop *loop = ex->frame->loop;
  if (loop && loop->cut && loop->cut->plan.cut == block) pass_cut_point(ex, loop);
  for (const IrInst *inst = first; inst <= ir_terminator(block) && !is_false(ex->state.guard); inst++) {
    ex->inst = inst;
    run_instruction(ex);
  }
}

static void run_range(Executor *ex, uint32_t start, uint32_t end);

static void run_round(Executor *ex, RunningLoop *loop, uint64_t outer_key) {
  ex->frame->dynamic_key = hash_mix(outer_key, (uint64_t)loop->start << 32 | loop->round);
  run_block(ex, ex->frame->nest->order[loop->start]);
  run_range(ex, loop->start + 1, loop->end);
}

static void unroll(Executor *ex, RunningLoop *loop) {
  Frame *frame = ex->frame;
  const IrBlock *header = frame->nest->order[loop->start];
  uint32_t limit = ex->unrolling.rounds, counted = 0;
  uint64_t outer_key = frame->dynamic_key;
  bool runs_a_last_test = ex->unrolling.runs_a_last_test && !frame->nest->tests_at_latch[loop->start];
  for (; loop->round == 0 || frame->waiting[header->index].count; loop->round++) {
    if (loop->round > 0) NOTIFY(ex, next_round, ex, &frame->waiting[header->index]);
    loop->only_to_test = counted == limit;
    if (counted > limit || (loop->only_to_test && !runs_a_last_test && loop->round > 0)) {
      merge_arrivals(ex, &frame->waiting[header->index], 0);
      cut_off(ex);
      break;
    }
    uint64_t steps = ex->steps;
    loop->tested = loop->undecided = false;
    run_round(ex, loop, outer_key);
    if (loop->tested && !loop->undecided && !loop->only_to_test && ex->free_steps < ex->unrolling.free_steps)
      ex->free_steps += ex->steps - steps;
    else
      counted++;
  }
}

static bool must_progress(const Frame *frame, const RunningLoop *loop) {
  return (frame->function->attributes->flags & IR_MUSTPROGRESS) ||
         ir_loop_must_progress(frame->nest, frame->nest->order[loop->start]);
}

static void cut(Executor *ex, RunningLoop *loop, LoopPlan plan) {
  Frame *frame = ex->frame;
  const IrBlock *header = frame->nest->order[loop->start];
  uint64_t outer_key = frame->dynamic_key;
  uint32_t outer_loop = ex->loop_entered;
  CutLoop cut = {header, plan, hash_mix(outer_key, loop->start), must_progress(frame, loop), NULL};
  loop->cut = &cut;
  loop->entered = term_bool(ex->t, false);
  ex->has_cut_loops = true;
  for (; loop->round == 0 || frame->waiting[header->index].count; loop->round++) {
    if (loop->round > plan.peeled + 1)
      give_up(ex->enc, PROOF_FAILED, "a round of a loop can go past its cut point");
    run_round(ex, loop, outer_key);
  }
  loop->cut = NULL;
  ex->loop_entered = outer_loop;
}

static void run_loop(Executor *ex, uint32_t start) {
  Frame *frame = ex->frame;
  RunningLoop loop = {.outer = frame->loop, .start = start, .end = frame->nest->loop_end[start]};
  uint64_t outer_key = frame->dynamic_key;
  LoopPlan plan =
      ex->cutter ? ex->cutter->plan(ex, frame->nest->order[start]) : (LoopPlan){.treatment = LOOP_UNROLL};
  frame->loop = &loop;
  ex->enc->proof->met_loops = true;
  if (plan.treatment == LOOP_UNROLL)
    unroll(ex, &loop);
  else
    cut(ex, &loop, plan);
  frame->loop = loop.outer;
  frame->dynamic_key = outer_key;
}

static void run_range(Executor *ex, uint32_t start, uint32_t end) {
  const LoopNest *nest = ex->frame->nest;
  for (uint32_t at = start; at < end; at = nest->loop_end[at] ? nest->loop_end[at] : at + 1) {
    if (nest->loop_end[at])
      run_loop(ex, at);
    else
      run_block(ex, nest->order[at]);
  }
}

void run_body(Executor *ex) {
  arrive(ex, &ex->frame->waiting[0], ex->state, NULL);
  run_range(ex, 0, ex->frame->nest->count);
}
