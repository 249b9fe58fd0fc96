#include "encoder/refine/function_attributes.h"

#include "encoder/calls/summary.h"
#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/events.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/attributes.h"
#include "encoder/state/effects.h"

enum { MAX_INITIALIZED = 4096 };

typedef struct NewAttributes {
  IrAttributes extra;
  TermMap initialized;  // by parameter and byte: the paths that have written it
  VEC(Access) accesses; // kept only for a new noalias
  Term copied;          // the paths on which a copy of some parameter has been made
  bool has_noalias;
} NewAttributes;

static NewAttributes *new_attributes(Executor *ex) {
  return ex->enc->refinement->new_attributes;
}

static void breaks(Executor *ex, Term when, const char *promise) {
  if (!is_false(when))
    require(ex, term_not(ex->t, when),
            arena_printf(ex->arena, "the target keeps its new attribute '%s'", promise));
}

static bool calls_function(const IrFunction *caller, const IrFunction *callee) {
  for (uint32_t b = 0; caller->blocks && b < caller->block_count; b++)
    for (uint32_t i = 0; i < caller->blocks[b].inst_count; i++)
      if (ir_direct_callee(&caller->blocks[b].insts[i]) == callee) return true;
  return false;
}

// An internal function cannot recurse if none of its callers can; their own verdicts check that.
static bool callers_never_recurse(Executor *ex) {
  const IrFunction *function = ex->function;
  if (function->global->linkage != IR_INTERNAL || function->global->address_taken) return false;
  Strings callers = {0};
  for (uint32_t i = 0; i < function->module->global_count; i++) {
    const IrFunction *caller = function->module->globals[i]->function;
    if (!caller || !calls_function(caller, function)) continue;
    if (caller == function || !(caller->attributes->flags & IR_NORECURSE)) return false;
    const IrGlobal *original = ir_find_global(source_of(ex->enc)->function->module, caller->global->name);
    if (!original || !original->function || !(original->function->attributes->flags & IR_NORECURSE))
      PUSH(ex->arena, &callers, caller->global->name);
  }
  for (size_t i = 0; i < callers.count; i++) note_name(ex->enc, &ex->enc->proof->relies_on, callers.items[i]);
  return true;
}

// Each function of a cycle could otherwise rest its norecurse or willreturn on that of the next.
static bool is_in_call_cycle(Executor *ex) {
  VEC(const IrFunction *) pending = {0};
  Map seen = {0};
  PUSH(ex->arena, &pending, ex->function);
  while (pending.count) {
    const IrFunction *caller = pending.items[--pending.count];
    for (uint32_t b = 0; caller->blocks && b < caller->block_count; b++) {
      for (uint32_t i = 0; i < caller->blocks[b].inst_count; i++) {
        const IrFunction *callee = ir_direct_callee(&caller->blocks[b].insts[i]);
        if (callee == ex->function) return true;
        if (!callee || map_get_pointer(&seen, callee)) continue;
        map_put_pointer(ex->arena, &seen, callee, callee);
        PUSH(ex->arena, &pending, callee);
      }
    }
  }
  return false;
}

// The source could not legally loop for ever without a side effect.
static bool must_return(const Executor *ex) {
  return (source_of(ex->enc)->function->attributes->flags & IR_MUSTPROGRESS) &&
         (ex->function->attributes->forbidden & IR_WRITES) == IR_WRITES;
}

static bool may_loop(Executor *ex) {
  const LoopNest *nest = ex->frame->nest;
  for (uint32_t at = 0; at < nest->count; at++) {
    if (nest->loop_end[at]) return true;
    for (const IrInst *inst = nest->order[at]->insts; inst <= ir_terminator(nest->order[at]); inst++) {
      const IrFunction *callee = ir_direct_callee(inst);
      if (inst->callee && !(callee && (callee->attributes->flags & IR_WILLRETURN))) return true;
    }
  }
  return false;
}

// These promises are about the runs that a bounded proof leaves out, so no obligation could check them.
static void check_whole_runs(Executor *ex, uint32_t new_flags) {
  bool claims_end = (new_flags & IR_WILLRETURN) && !must_return(ex);
  if (claims_end && !is_false(source_of(ex->enc)->cut) && may_loop(ex))
    give_up(ex->enc, PROOF_FAILED, "cannot prove that a loop keeps the target's new attribute 'willreturn'");
  if ((claims_end || (new_flags & IR_NORECURSE)) && is_in_call_cycle(ex))
    breaks(ex, term_bool(ex->t, true), new_flags & IR_NORECURSE ? "norecurse" : "willreturn");
}

static void note_behaviour(Executor *ex, uint32_t flags) {
  IrAttributes broken = {.flags = new_attributes(ex)->extra.flags & flags};
  if (broken.flags) breaks(ex, term_bool(ex->t, true), first_attribute(&broken));
}

static Term leaf_is_visible(void *context, Term block, Term unused) {
  (void)unused;
  const Block *known = known_block(context, block);
  return term_bool(((Encoding *)context)->t,
                   !known || known->is_argument || (known->kind == BLOCK_GLOBAL && !known->constant));
}

static Term paths_that_wrote(Executor *ex, uint64_t byte) {
  Term paths = MAP_GET(&new_attributes(ex)->initialized, byte);
  return paths ? paths : term_bool(ex->t, false);
}

// A plain write marks the promised bytes that it covers; any other access needs them marked.
// A null size is any byte.
static void track_initializes(Executor *ex, uint32_t param, Term based, Term address, Term size,
                              bool writes) {
  Terms *t = ex->t;
  const IrValueAttributes *promise = &new_attributes(ex)->extra.params[param];
  Term start = term_sub(t, address, bits_of(*ex->arguments[param]));
  for (uint32_t i = 0; i < promise->initializes_count; i++) {
    IrSpan span = promise->initializes[i];
    if (span.end - span.start > MAX_INITIALIZED)
      give_up(ex->enc, PROOF_FAILED, "a new 'initializes' of more than %d bytes", MAX_INITIALIZED);
    for (int64_t offset = span.start; offset < span.end; offset++) {
      Term covers = size ? term_ult(t, term_sub(t, term_signed(t, start->width, offset), start), size)
                         : term_bool(t, !writes);
      if (is_false(covers = term_and(t, covers, based))) continue;
      uint64_t byte = hash_mix(param, (uint64_t)offset);
      Term done = paths_that_wrote(ex, byte);
      if (writes && (ex->inst->flags & IR_VOLATILE) == 0 && ex->inst->ordering == IR_NOT_ATOMIC)
        MAP_PUT(ex->arena, &new_attributes(ex)->initialized, byte,
                term_or(t, done, term_and(t, covers, ex->state.guard)));
      else
        breaks(ex, term_and_not(t, covers, done), "initializes");
    }
  }
}

static void check_new_noalias(Executor *ex, Access access) {
  Terms *t = ex->t;
  for (size_t i = 0; i < new_attributes(ex)->accesses.count; i++) {
    const Access *earlier = &new_attributes(ex)->accesses.items[i];
    if (!earlier->writes && !access.writes) continue;
    for (uint32_t param = 0; param < ex->function->param_count; param++) {
      if (!(new_attributes(ex)->extra.params[param].flags & IR_NOALIAS)) continue;
      Term ours = access.block ? is_based_on(ex, access.block, param) : term_bool(t, false);
      Term theirs = earlier->block ? is_based_on(ex, earlier->block, param) : term_bool(t, false);
      Term overlap =
          access.block && earlier->block ? accesses_overlap(ex->enc, earlier, &access) : term_bool(t, true);
      breaks(ex, term_and(t, term_and(t, earlier->state.guard, term_xor(t, ours, theirs)), overlap),
             "noalias");
    }
  }
  PUSH(ex->arena, &new_attributes(ex)->accesses, access);
}

static void note_access(Executor *ex, Pointer at, Term size, bool writes) {
  Terms *t = ex->t;
  const IrAttributes *extra = &new_attributes(ex)->extra;
  Term through_argument = term_bool(t, false), own_copy = through_argument;
  for (uint32_t i = 0; i < ex->function->param_count; i++) {
    Term based = is_based_on(ex, at.block, i);
    if (is_false(based)) continue;
    through_argument = term_or(t, through_argument, based);
    if (!writes && (ex->function->attributes->params[i].flags & IR_BYVAL))
      own_copy = term_or(t, own_copy, based);
    if (extra->params[i].flags & (writes ? IR_NO_WRITE : IR_NO_READ))
      breaks(ex, based, writes ? "readonly" : "writeonly");
    track_initializes(ex, i, based, at.address, size, writes);
  }
  Term visible = term_and_not(t, term_map(t, at.block, NULL, leaf_is_visible, ex->enc), own_copy);
  if (extra->forbidden & (writes ? IR_WRITES_ARGUMENTS : IR_READS_ARGUMENTS)) {
    Term through_copy = term_and_not(t, new_attributes(ex)->copied, is_in_global(ex->enc, at.block));
    breaks(ex, term_and(t, visible, term_or(t, through_argument, through_copy)), "memory");
  }
  if (extra->forbidden & (writes ? IR_WRITES_OTHER : IR_READS_OTHER))
    breaks(ex, term_and_not(t, visible, through_argument), "memory");
  if (new_attributes(ex)->has_noalias)
    check_new_noalias(
        ex,
        (Access){
            .state = ex->state, .block = at.block, .address = at.address, .size = size, .writes = writes});
}

// Accesses through a copy of a parameter would go unseen.
static void check_copy(Executor *ex, Value value, uint8_t parts, uint32_t param) {
  uint32_t flags = new_attributes(ex)->extra.params[param].flags;
  Term based = is_based_on(ex, pointer_of(ex->t, value).block, param);
  if (is_false(based) || !(parts & (IR_CAPTURE_READ | IR_CAPTURE_WRITE))) return;
  if ((parts & IR_CAPTURE_WRITE) && (flags & (IR_NO_WRITE | IR_PARAM_NOFREE))) breaks(ex, based, "readonly");
  new_attributes(ex)->copied =
      term_or(ex->t, new_attributes(ex)->copied, term_and(ex->t, based, ex->state.guard));
  track_initializes(ex, param, based, bits_of(value), NULL, false);
  if (flags & (IR_NO_READ | IR_NOALIAS)) breaks(ex, based, flags & IR_NO_READ ? "writeonly" : "noalias");
}

static void check_capture(Executor *ex, Value value, uint8_t parts, bool by_return) {
  Term block = pointer_of(ex->t, value).block;
  for (uint32_t i = 0; i < ex->function->param_count; i++) {
    const IrValueAttributes *promise = &new_attributes(ex)->extra.params[i];
    const IrValueAttributes *all = &ex->function->attributes->params[i];
    // A pointer that cannot be null gives nothing away by not being null.
    uint8_t telling =
        all->dereferenceable || (all->flags & IR_NONNULL) ? parts & (uint8_t)~IR_CAPTURE_IS_NULL : parts;
    if (telling & (by_return ? promise->uncaptured_by_return : promise->uncaptured))
      breaks(ex, is_based_on(ex, block, i), "captures");
    if (!by_return) check_copy(ex, value, parts, i);
  }
}

static void note_capture(Executor *ex, Value value, uint8_t parts) {
  check_capture(ex, value, parts, false);
}

static void note_argument(Executor *ex, const IrAttributes *callee, const IrValueAttributes *summary,
                          Value value) {
  Pointer at = pointer_of(ex->t, value);
  bool follows_result = (summary->flags & IR_RETURNED) || ex->inst->type->kind == IR_VOID || is_pure(callee);
  uint8_t kept_out =
      summary->flags & IR_BYVAL
          ? IR_CAPTURE_ALL
          : summary->uncaptured & (follows_result ? IR_CAPTURE_ALL : summary->uncaptured_by_return);
  for (uint32_t i = 0; i < summary->initializes_count; i++) {
    Pointer part = {term_add_offset(ex->t, at.address, summary->initializes[i].start), at.block, at.group};
    note_access(ex, part,
                size_number(ex->enc, (uint64_t)(summary->initializes[i].end - summary->initializes[i].start)),
                true);
  }
  note_capture(ex, value, IR_CAPTURE_ALL & (uint8_t)~kept_out);
  if (!(summary->flags & IR_NO_READ)) note_access(ex, at, NULL, false);
  if (summary->flags & (IR_NO_WRITE | IR_BYVAL)) return;
  note_access(ex, at, NULL, true);
  for (uint32_t i = 0; i < ex->function->param_count && !(summary->flags & IR_PARAM_NOFREE); i++)
    if (new_attributes(ex)->extra.params[i].flags & IR_PARAM_NOFREE)
      breaks(ex, is_based_on(ex, at.block, i), "nofree");
}

static void note_call(Executor *ex, const CallTarget *call) {
  const IrAttributes *summary = call->summary;
  uint32_t kept = summary->flags;
  if (must_return(ex)) kept |= IR_WILLRETURN;
  if (summary->flags & IR_NOCALLBACK) kept |= IR_NORECURSE;
  if (call->function == ex->function) kept &= ~(uint32_t)IR_NORECURSE;
  note_behaviour(ex, ~kept & (IR_WILLRETURN | IR_NOFREE | IR_NOSYNC | IR_NORECURSE));
  uint8_t effects = (uint8_t)~summary->forbidden & (uint8_t)~(IR_READS_ARGUMENTS | IR_WRITES_ARGUMENTS);
  breaks(ex, term_bool(ex->t, effects & new_attributes(ex)->extra.forbidden), "memory");
  uint8_t through_copy = (effects & IR_READS_OTHER ? IR_READS_ARGUMENTS : 0) |
                         (effects & IR_WRITES_OTHER ? IR_WRITES_ARGUMENTS : 0);
  if (through_copy & new_attributes(ex)->extra.forbidden) breaks(ex, new_attributes(ex)->copied, "memory");
  if (new_attributes(ex)->has_noalias && (effects & (IR_READS_OTHER | IR_WRITES_OTHER)))
    check_new_noalias(ex, (Access){.state = ex->state, .writes = (effects & IR_WRITES_OTHER) != 0});
  for (uint32_t i = 0; i < ex->inst->operand_count; i++) {
    const IrType *type = ex->inst->operands[i]->type;
    for (uint32_t j = 0; j < type->scalar_count; j++)
      if (type->scalars[j].type->kind == IR_PTR)
        note_argument(ex, summary, &summary->params[i], call->arguments[i][j]);
  }
}

static Term leaf_is_fresh(void *context, Term block, Term unused) {
  (void)unused;
  Executor *ex = context;
  const Block *known = known_block(ex->enc, block);
  if (!known || known->is_argument || known->kind == BLOCK_GLOBAL || known->kind == BLOCK_STACK)
    return term_bool(ex->t, false);
  // What the result itself gives away escapes only after the exit.
  Term escaped = term_bool(ex->t, false);
  for (uint32_t i = 0; i < event_count(ex->enc); i++) {
    const Event *exit = event_at(ex->enc, i);
    if (exit->kind == EVENT_RETURN)
      escaped = term_or(ex->t, escaped,
                        term_and(ex->t, exit->state.guard, escaped_before(ex->enc, known, exit->index)));
  }
  return term_not(ex->t, escaped);
}

static void note_return(Executor *ex, const Value *result) {
  Terms *t = ex->t;
  const IrAttributes *extra = &new_attributes(ex)->extra;
  for (uint32_t i = 0; i < ex->function->return_type->scalar_count; i++)
    check_capture(ex, result[i], IR_CAPTURE_ALL, true);
  if (extra->result.flags & IR_NOALIAS) {
    Term fresh = term_or(t, term_map(t, pointer_of(t, *result).block, NULL, leaf_is_fresh, ex),
                         is_null(ex->enc, bits_of(*result)));
    breaks(ex, term_not(t, fresh), "noalias");
  }
  for (uint32_t i = 0; i < ex->function->param_count; i++) {
    if (extra->params[i].flags & IR_RETURNED) {
      Pointer ours = pointer_of(t, *result), theirs = pointer_of(t, *ex->arguments[i]);
      Term same = term_eq(t, ours.address, theirs.address);
      if (ex->function->return_type->kind == IR_PTR)
        same = term_and(
            t, same, term_and(t, term_eq(t, ours.block, theirs.block), term_eq(t, ours.group, theirs.group)));
      breaks(ex, term_and_not(t, term_not(t, same), is_poison(t, *result)), "returned");
    }
    if (extra->params[i].initializes_count)
      track_initializes(ex, i, term_bool(t, true), bits_of(*ex->arguments[i]), NULL, false);
  }
}

void monitor_new_attributes(Executor *ex) {
  static const EffectMonitor MONITOR = {note_access, note_capture, note_call, note_behaviour, note_return};
  const IrFunction *source = source_of(ex->enc)->function;
  IrAttributes extra =
      summary_beyond(ex->arena, ex->function->attributes, declared_summary(ex->arena, source));
  extra.flags &= ~(uint32_t)(IR_NOUNWIND | IR_NORETURN); // checked at the exits
  check_whole_runs(ex, extra.flags);
  if (ex->function->attributes->flags & IR_WILLRETURN) extra.flags &= ~(uint32_t)IR_MUSTPROGRESS;
  if ((extra.flags & IR_NORECURSE) && callers_never_recurse(ex)) extra.flags &= ~(uint32_t)IR_NORECURSE;
  if (!first_attribute(&extra)) return;
  ex->monitor = &MONITOR;
  ex->enc->refinement->new_attributes = NEW(ex->arena, NewAttributes);
  new_attributes(ex)->extra = extra;
  new_attributes(ex)->copied = term_bool(ex->t, false);
  note_behaviour(ex, IR_SPECULATABLE | IR_NOCALLBACK | IR_MUSTPROGRESS);
  for (uint32_t i = 0; i < extra.param_count; i++) {
    breaks(ex, term_bool(ex->t, extra.params[i].flags & (IR_DEAD_ON_RETURN | IR_DEAD_ON_UNWIND)),
           "dead_on_return or dead_on_unwind");
    new_attributes(ex)->has_noalias |= (extra.params[i].flags & IR_NOALIAS) != 0;
  }
}
