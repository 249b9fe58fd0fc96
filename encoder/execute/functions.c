#include "encoder/execute/functions.h"

#include "encoder/execute/control.h"
#include "encoder/execute/dead_memory.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/semantics/attributes.h"
#include "encoder/semantics/stack.h"
#include "encoder/state/effects.h"

enum { MAX_DEPTH = 200 };

static const IrValueAttributes DEFINED = {.flags = IR_NOUNDEF};
static const IrType POINTER;
static const IrScalar POINTER_SCALAR = {&POINTER, 0};
static const IrType POINTER = {.kind = IR_PTR, .scalar_count = 1, .scalars = &POINTER_SCALAR};

typedef struct LoopNests {
  MAP(const LoopNest *) by_function;
} LoopNests;

static const LoopNest *nest_of(Encoding *enc, const IrFunction *function) {
  LoopNests *nests = ON_DEMAND(enc->arena, enc->nests);
  if (!MAP_GET(&nests->by_function, (uintptr_t)function))
    MAP_PUT(enc->arena, &nests->by_function, (uintptr_t)function, ir_loop_nest(enc->arena, function));
  return MAP_GET(&nests->by_function, (uintptr_t)function);
}

// Whether a type catches an exception is one answer for the whole run. The GNU personalities agree on it.
static bool has_compatible_personality(const IrFunction *callee, const IrFunction *caller) {
  const IrGlobal *ours = callee->personality, *theirs = caller->personality;
  return !ours || !theirs || ours == theirs ||
         (starts_with(ours->name, "__g") && starts_with(theirs->name, "__g"));
}

static Frame new_frame(Executor *ex, const IrFunction *function, CallExits *exits) {
  if (function->unsupported) {
    if (ex->frame)
      give_up(ex->enc, PROOF_UNSUPPORTED, "%s, in the callee @%s", function->unsupported,
              function->global->name);
    give_up(ex->enc, PROOF_UNSUPPORTED, "%s", function->unsupported);
  }
  if (function->attributes->flags & IR_NULL_IS_VALID)
    give_up(ex->enc, PROOF_UNSUPPORTED, "the attribute null_pointer_is_valid");
  if (!has_compatible_personality(function, ex->function))
    give_up(ex->enc, PROOF_UNSUPPORTED, "another personality, in the callee @%s", function->global->name);
  return (Frame){.function = function,
                 .nest = nest_of(ex->enc, function),
                 .parent = ex->frame,
                 .serial = ex->frame_count++,
                 .cuts_passed = ex->cuts_passed,
                 .loop_entered = ex->loop_entered,
                 .entry_guard = ex->state.guard,
                 .registers = NEW_ARRAY(ex->arena, const Value *, function->register_count),
                 .waiting = NEW_ARRAY(ex->arena, Arrivals, function->block_count),
                 .exits = exits};
}

void run_function(Executor *ex) {
  Encoding *enc = ex->enc;
  const IrFunction *function = ex->function;
  Term none = id_number(enc, 0);
  ex->state = (PathState){term_bool(ex->t, true), memory_node(enc, (MemoryNode){.kind = MEMORY_ENTRY}), none,
                          none, none};
  ex->cut = ex->early_cut = term_bool(ex->t, false);
  terms_set_level(ex->t, 0);
  Frame frame = new_frame(ex, function, NULL);
  ex->frame = &frame;
  ex->inst = &function->blocks[0].insts[0];
  ex->arguments = NEW_ARRAY(ex->arena, const Value *, function->param_count);
  for (uint32_t i = 0; i < function->param_count; i++) {
    ex->arguments[i] = ex->effects->argument(ex, i);
    frame.registers[i] =
        apply_attributes(ex, &function->attributes->params[i], function->params[i].type, ex->arguments[i]);
  }
  NOTIFY(ex, enter_function, ex);
  run_body(ex);
  ex->frame = NULL;
}

void cut_off(Executor *ex) {
  if (is_false(ex->state.guard)) return;
  ex->cut = term_or(ex->t, ex->cut, ex->state.guard);
  ex->early_cut =
      term_or(ex->t, ex->early_cut, term_and(ex->t, ex->state.guard, term_is_zero(ex->t, ex->state.clock)));
  PUSH(ex->arena, &ex->cut_offs, (CutOff){ex->state.guard, ex->inst->block});
  NOTIFY(ex, cut_off, ex);
  ex->state.guard = term_bool(ex->t, false);
}

static bool is_too_deep(Executor *ex, const IrFunction *callee) {
  uint32_t depth = 0, repeats = 0;
  for (const Frame *frame = ex->frame; frame; frame = frame->parent, depth++)
    repeats += frame->function == callee;
  if (depth > MAX_DEPTH)
    give_up(ex->enc, PROOF_OUT_OF_RESOURCES, "calls nested more than %d deep", MAX_DEPTH);
  return repeats > ex->unrolling.recursion;
}

static void end_frame(Executor *ex, const Frame *frame, const MemoryNode *entry, Arrivals *ours,
                      Arrivals *callers, uint64_t count) {
  const Value *values = merge_arrivals(ex, ours, count);
  if (!values) return;
  kill_dead_writes(ex, frame->function, frame->registers, entry);
  for (size_t i = 0; i < frame->stack.count; i++) end_lifetime(ex, frame->stack.items[i]->self);
  arrive(ex, callers, ex->state, values);
}

void run_callee(Executor *ex, const IrFunction *callee, const Value *const *arguments, bool site_is_nounwind,
                CallExits *exits) {
  if (is_too_deep(ex, callee)) cut_off(ex);
  if (is_false(ex->state.guard)) return;
  const IrInst *site = ex->inst;
  CallExits ours = {0};
  Frame *caller = ex->frame, frame = new_frame(ex, callee, &ours);
  frame.site = site;
  frame.static_key = call_site(ex, callee);
  frame.dynamic_key = hash_mix(caller->dynamic_key, frame.static_key);
  frame.has_handler = caller->has_handler || site->op == IR_INVOKE || site_is_nounwind;
  ex->frame = &frame;
  for (uint32_t i = 0; i < callee->param_count; i++) {
    const IrValueAttributes *summary = &callee->attributes->params[i];
    frame.registers[i] =
        summary->flags & IR_BYVAL ? copy_argument(ex, i, *arguments[i], summary) : arguments[i];
  }
  const MemoryNode *entry = ex->state.memory;
  run_body(ex);
  ex->inst = site;
  end_frame(ex, &frame, entry, &ours.unwound, &exits->unwound, 1);
  end_frame(ex, &frame, entry, &ours.returned, &exits->returned, callee->return_type->scalar_count);
  ex->frame = caller;
}

static void leave_run(Executor *ex, EventKind kind, const IrType *type, const Value *values) {
  uint32_t ruled_out = kind == EVENT_RETURN ? IR_NORETURN : IR_NOUNWIND;
  require(ex, term_bool(ex->t, !(ex->function->attributes->flags & ruled_out)),
          kind == EVENT_RETURN ? "the target keeps its attribute 'noreturn'"
                               : "the target keeps its attribute 'nounwind'");
  Event exit = event_here(ex, kind);
  exit.sees_anywhere = true;
  add_operands(ex, &exit, type, values,
               kind == EVENT_RETURN && (ex->function->attributes->result.flags & IR_NOUNDEF) ? &DEFINED
                                                                                             : NULL);
  ex->effects->event(ex, &exit, &(CallExits){0});
}

void leave_by_returning(Executor *ex, const Value *result) {
  const IrFunction *function = ex->function;
  if (ex->frame->parent) {
    arrive(ex, &ex->frame->exits->returned, ex->state, result);
    return;
  }
  result = apply_attributes(ex, &function->attributes->result, function->return_type, result);
  REPORT(ex, returns, result);
  leave_run(ex, EVENT_RETURN, function->return_type, result);
}

void leave_by_unwinding(Executor *ex, Value exception) {
  if (ex->frame->has_handler)
    arrive(ex, &ex->frame->exits->unwound, ex->state, arena_copy(ex->arena, &exception, sizeof exception));
  else
    leave_run(ex, EVENT_UNWIND, &POINTER, &exception);
}
