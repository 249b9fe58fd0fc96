#include "encoder/refine/function_attributes.h"

#include "encoder/calls/summary.h"
#include "encoder/memory/aliasing.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/events.h"
#include "encoder/refine/carried_pointers.h"
#include "encoder/refine/initializes.h"
#include "encoder/refine/precedents.h"
#include "encoder/refine/refinement.h"
#include "encoder/refine/whole_runs.h"
#include "encoder/semantics/attributes.h"
#include "encoder/semantics/operands.h"
#include "encoder/state/effects.h"

enum {
  PROVENANCE = IR_CAPTURE_READ | IR_CAPTURE_WRITE,
  DEAD_AFTER = IR_DEAD_ON_RETURN | IR_DEAD_BYTES | IR_DEAD_ON_UNWIND
};

// Checks one run against some of the target's attributes.
typedef struct Checker {
  Executor *ex;
  IrAttributes promises;
  bool is_kept; // the source has them too
  Use use;      // that is being checked

  Term copied; // the paths on which a copy of some parameter has been made
  InitializingWrites initialized;
  bool has_noalias;
  VEC(Access) accesses; // only with `has_noalias`
} Checker;

typedef struct AttributeCheckers {
  VEC(Checker) list;
} AttributeCheckers;

#define EACH_CHECKER(c, ex)                                                                                  \
  for (Checker * (c) = (ex)->checkers->list.items;                                                           \
       (c) < (ex)->checkers->list.items + (ex)->checkers->list.count; (c)++)

// How a pointer that is no parameter's counts for memory(...). A parameter goes by its index.
enum { SOME_PARAMETER = -1, PERHAPS_A_COPY = -2, NO_PARAMETER = -3 };

// The current use may break `promise` on the paths `when`, by way of a pointer from `origin`.
static void may_break(Checker *c, Term when, const char *promise, int64_t origin) {
  Executor *ex = c->ex;
  if (is_false(when)) return;
  Use use = {hash_mix(hash_mix(c->use.kind, hash_string(promise)), (uint64_t)origin), c->use.subject};
  if (side_of(ex) == SIDE_SOURCE) {
    set_precedent(ex, use, when);
    return;
  }
  if (c->is_kept) when = term_and_not(ex->t, when, has_precedent(ex, use));
  require(
      ex, term_not(ex->t, when),
      arena_printf(ex->arena, "the target keeps its %sattribute '%s'", c->is_kept ? "" : "new ", promise));
}

static void breaks(Checker *c, bool broken, const char *promise) {
  may_break(c, term_bool(c->ex->t, broken), promise, NO_PARAMETER);
}

static void breaks_flags(Checker *c, uint32_t flags) {
  IrAttributes broken = {.flags = c->promises.flags & flags};
  if (broken.flags) breaks(c, true, first_attribute(&broken));
}

static Term may_be_based_on(Executor *ex, Term block, uint32_t param) {
  return term_or(ex->t, is_based_on(ex, block, param), may_hide_parameter(ex, block, param));
}

static Term leaf_is_visible(void *context, Term block, Term unused) {
  (void)unused;
  const Block *known = known_block(context, block);
  return term_bool(((Encoding *)context)->t,
                   !known || known->is_argument || (known->kind == BLOCK_GLOBAL && !known->constant));
}

static void check_noalias(Checker *c, Access access) {
  Executor *ex = c->ex;
  Terms *t = ex->t;
  for (size_t i = 0; i < c->accesses.count; i++) {
    const Access *earlier = &c->accesses.items[i];
    if (!earlier->writes && !access.writes) continue;
    for (uint32_t param = 0; param < ex->function->param_count; param++) {
      if (!(c->promises.params[param].flags & IR_NOALIAS)) continue;
      Term ours = access.block ? is_based_on(ex, access.block, param) : term_bool(t, false);
      Term theirs = earlier->block ? is_based_on(ex, earlier->block, param) : term_bool(t, false);
      Term overlap =
          access.block && earlier->block ? accesses_overlap(ex->enc, earlier, &access) : term_bool(t, true);
      may_break(c, term_and(t, term_and(t, earlier->state.guard, term_xor(t, ours, theirs)), overlap),
                "noalias", param);
    }
  }
  PUSH(ex->arena, &c->accesses, access);
}

static void check_initialized(Checker *c, ParameterAccess access) {
  if (c->promises.params[access.param].initializes_count)
    may_break(c, meets_uninitialized(c->ex, &c->initialized, &c->promises.params[access.param], access),
              "initializes", access.param);
}

static void check_parameter_access(Checker *c, ParameterAccess access, bool writes) {
  const IrInst *inst = c->ex->inst;
  const IrValueAttributes *promise = &c->promises.params[access.param];
  if (promise->flags & (writes ? IR_NO_WRITE : IR_NO_READ))
    may_break(c, access.when, writes ? "readonly" : "writeonly", access.param);
  if (writes && (promise->flags & DEAD_AFTER))
    may_break(c, access.when, ir_flag_name(IR_ON_VALUE, promise->flags & DEAD_AFTER), access.param);
  // LangRef: only a plain write initializes.
  if (!writes || (inst->flags & IR_VOLATILE) || inst->ordering != IR_NOT_ATOMIC)
    check_initialized(c, access);
  else if (promise->initializes_count && access.size)
    note_initializing_write(c->ex, &c->initialized, access);
}

// A null size is any byte of the block.
static void check_access(Checker *c, Pointer at, Term size, bool writes) {
  Executor *ex = c->ex;
  Terms *t = ex->t;
  Term through_argument = term_bool(t, false), own_copy = through_argument;
  for (uint32_t i = 0; i < ex->function->param_count; i++) {
    Term based = is_based_on(ex, at.block, i), hidden = may_hide_parameter(ex, at.block, i);
    if (!is_false(hidden)) check_parameter_access(c, (ParameterAccess){.param = i, .when = hidden}, writes);
    if (is_false(based)) continue;
    through_argument = term_or(t, through_argument, based);
    if (!writes && (ex->function->attributes->params[i].flags & IR_BYVAL))
      own_copy = term_or(t, own_copy, based);
    check_parameter_access(c, (ParameterAccess){i, based, at.address, size}, writes);
  }
  if (c->has_noalias)
    check_noalias(
        c, (Access){
               .state = ex->state, .block = at.block, .address = at.address, .size = size, .writes = writes});
  uint8_t forbidden = c->promises.forbidden & (writes ? IR_WRITES : IR_READS);
  if (!forbidden) return;
  Term visible = term_and_not(t, term_map(t, at.block, NULL, leaf_is_visible, ex->enc), own_copy),
       elsewhere = term_and_not(t, visible, through_argument);
  if (forbidden & (IR_READS_ARGUMENTS | IR_WRITES_ARGUMENTS)) {
    may_break(c, term_and(t, visible, through_argument), "memory", SOME_PARAMETER);
    may_break(c, term_and(t, elsewhere, term_and_not(t, c->copied, is_in_global(ex->enc, at.block))),
              "memory", PERHAPS_A_COPY);
  }
  if (forbidden & (IR_READS_OTHER | IR_WRITES_OTHER)) may_break(c, elsewhere, "memory", NO_PARAMETER);
}

static void note_access(Executor *ex, Pointer at, Term size, bool writes) {
  EACH_CHECKER(c, ex) {
    c->use = (Use){hash_string(writes ? "write" : "read"), at.block};
    check_access(c, at, size, writes);
  }
}

// Accesses through a copy of a parameter would go unseen.
static void check_copy(Checker *c, uint32_t param, Term based, uint8_t parts) {
  Terms *t = c->ex->t;
  uint32_t flags = c->promises.params[param].flags;
  if ((parts & IR_CAPTURE_WRITE) && (flags & (IR_NO_WRITE | IR_PARAM_NOFREE)))
    may_break(c, based, flags & IR_NO_WRITE ? "readonly" : "nofree", param);
  if (flags & (IR_NO_READ | IR_NOALIAS))
    may_break(c, based, flags & IR_NO_READ ? "writeonly" : "noalias", param);
  check_initialized(c, (ParameterAccess){.param = param, .when = based});
  c->copied = term_or(t, c->copied, term_and(t, based, c->ex->state.guard));
}

static void check_capture(Checker *c, Value value, uint8_t parts, bool by_return) {
  Executor *ex = c->ex;
  Term block = pointer_of(ex->t, value).block;
  for (uint32_t i = 0; i < ex->function->param_count; i++) {
    Term based = may_be_based_on(ex, block, i);
    if (is_false(based)) continue;
    const IrValueAttributes *promise = &c->promises.params[i], *all = &ex->function->attributes->params[i];
    uint8_t uncaptured = by_return ? promise->uncaptured_by_return : promise->uncaptured, telling = parts;
    // A pointer that cannot be null gives nothing away by not being null.
    if (all->dereferenceable || (all->flags & IR_NONNULL)) telling &= (uint8_t)~IR_CAPTURE_IS_NULL;
    if (telling & uncaptured)
      may_break(c, based, "captures", i);
    else if ((parts & IR_CAPTURE_IS_NULL) &&
             (uncaptured & IR_CAPTURE_ADDRESS)) // of the parameter itself only
      may_break(c, term_and_not(ex->t, based, same_leaves(ex->t, bits_of(value), bits_of(*ex->arguments[i]))),
                "captures", i);
    if (!by_return && (parts & PROVENANCE)) check_copy(c, i, based, parts);
  }
}

static bool stores_to_stack(Executor *ex) {
  if (ir_is_masked_access(ex->inst)) return false;
  const Value *place = operand(ex, ex->inst->operands[ex->inst->op == IR_STORE]);
  const Block *local = local_block(ex->enc, pointer_of(ex->t, *place).block);
  return local && local->kind == BLOCK_STACK;
}

static void note_capture(Executor *ex, Value value, uint8_t parts) {
  bool is_stored = ex->inst->op == IR_STORE || ex->inst->op == IR_ATOMICRMW || ex->inst->op == IR_CMPXCHG ||
                   ir_is_masked_access(ex->inst);
  EACH_CHECKER(c, ex) {
    // Passes compare and subtract pointers at will. What they learn shows only in values that are compared.
    if (c->is_kept && !is_stored) continue;
    c->use = (Use){.kind = hash_string(is_stored && stores_to_stack(ex) ? "spill" : "store")};
    check_capture(c, value, parts, false);
  }
}

static void check_argument(Checker *c, const IrAttributes *callee, const IrValueAttributes *summary,
                           Value value) {
  Executor *ex = c->ex;
  Pointer at = pointer_of(ex->t, value);
  if (summary->flags & IR_BYVAL) {
    if (!(summary->flags & IR_NO_READ))
      check_access(c, at, size_number(ex->enc, summary->pointee_size), false);
    return;
  }
  bool follows_result = (summary->flags & IR_RETURNED) || ex->inst->type->kind == IR_VOID ||
                        (is_pure(callee) && ex->inst->type->kind != IR_INT);
  uint8_t kept_out = summary->uncaptured & (follows_result ? IR_CAPTURE_ALL : summary->uncaptured_by_return);
  for (uint32_t i = 0; i < summary->initializes_count; i++) {
    IrSpan span = summary->initializes[i];
    check_access(c, (Pointer){term_add_offset(ex->t, at.address, span.start), at.block, at.group},
                 size_number(ex->enc, (uint64_t)span.end - (uint64_t)span.start), true);
  }
  check_capture(c, value, IR_CAPTURE_ALL & (uint8_t)~kept_out, false);
  if (!(summary->flags & IR_NO_READ)) check_access(c, at, NULL, false);
  if (summary->flags & IR_NO_WRITE) return;
  check_access(c, at, NULL, true);
  for (uint32_t i = 0; i < ex->function->param_count && !(summary->flags & IR_PARAM_NOFREE); i++)
    if (c->promises.params[i].flags & IR_PARAM_NOFREE)
      may_break(c, may_be_based_on(ex, at.block, i), "nofree", i);
}

static void check_callee(Checker *c, const IrFunction *callee, const IrAttributes *summary) {
  Executor *ex = c->ex;
  uint32_t flags = summary->flags;
  if (must_return(ex)) flags |= IR_WILLRETURN;
  if (summary->flags & IR_NOCALLBACK) flags |= IR_NORECURSE;
  if (callee == whole_target(ex->enc)) flags &= ~(uint32_t)IR_NORECURSE;
  breaks_flags(c, ~flags & (IR_WILLRETURN | IR_NOFREE | IR_NOSYNC | IR_NORECURSE));
  uint8_t effects = (uint8_t)~summary->forbidden & (uint8_t)~(IR_READS_ARGUMENTS | IR_WRITES_ARGUMENTS);
  breaks(c, effects & c->promises.forbidden, "memory");
  uint8_t through_copy = (effects & IR_READS_OTHER ? IR_READS_ARGUMENTS : 0) |
                         (effects & IR_WRITES_OTHER ? IR_WRITES_ARGUMENTS : 0);
  if (through_copy & c->promises.forbidden) may_break(c, c->copied, "memory", PERHAPS_A_COPY);
  if (c->has_noalias && (effects & (IR_READS_OTHER | IR_WRITES_OTHER)))
    check_noalias(c, (Access){.state = ex->state, .writes = (effects & IR_WRITES_OTHER) != 0});
}

// The source's call is a precedent for all that the callee does with its arguments, whatever either side
// knows of that.
static const IrAttributes *summary_for_precedents(Executor *ex, const IrAttributes *summary) {
  IrAttributes *weakest = copy_attributes(ex->arena, summary);
  weakest->forbidden = 0;
  for (uint32_t i = 0; i < summary->param_count; i++) {
    IrValueAttributes *param = (IrValueAttributes *)&weakest->params[i];
    param->flags &= IR_BYVAL;
    param->uncaptured = param->uncaptured_by_return = 0;
  }
  return weakest;
}

static void note_call(Executor *ex, const CallTarget *call) {
  const IrAttributes *summary =
      side_of(ex) == SIDE_SOURCE ? summary_for_precedents(ex, call->summary) : call->summary;
  // An event is known by its place in the order, and any other call by its callee.
  Term subject = is_pure(call->summary) ? call->address : ex->state.last;
  EACH_CHECKER(c, ex) {
    c->initialized.before_call = c->initialized.list.count;
    c->use = (Use){hash_string("call"), subject};
    check_callee(c, call->function, summary);
    for (uint32_t i = 0; i < ex->inst->operand_count; i++) {
      const IrType *type = ex->inst->operands[i]->type;
      c->use.kind = hash_mix(hash_string("argument"), i);
      for (uint32_t j = 0; j < type->scalar_count; j++)
        if (type->scalars[j].type->kind == IR_PTR)
          check_argument(c, summary, &summary->params[i], call->arguments[i][j]);
    }
  }
}

static void note_unwinding_call(Executor *ex, Term paths) {
  EACH_CHECKER(c, ex) forget_writes_of_call(ex, &c->initialized, paths);
}

// A volatile or ordered access. The source makes the same one, so it cannot break what both sides promise.
static void note_observable_access(Executor *ex, const IrInst *inst) {
  bool is_volatile = inst->flags & IR_VOLATILE, is_bulk = inst->op >= IR_MEMCPY && inst->op <= IR_MEMSET;
  EACH_CHECKER(c, ex) {
    if (c->is_kept) continue;
    if (is_volatile || inst->ordering > IR_MONOTONIC) breaks_flags(c, IR_NOSYNC);
    if (is_volatile && inst->op != IR_LOAD) breaks_flags(c, IR_WILLRETURN);
    // A function that writes nothing may be dropped, and the access with it.
    breaks(c, c->promises.forbidden && (ex->function->attributes->forbidden & IR_WRITES) == IR_WRITES,
           "memory");
    breaks(c, is_volatile && !is_bulk && (c->promises.forbidden & IR_WRITES_HIDDEN), "memory");
    for (uint32_t i = 0; is_volatile && i < inst->operand_count; i++)
      if (inst->operands[i]->type->kind == IR_PTR)
        check_capture(c, *operand(ex, inst->operands[i]), IR_CAPTURE_IS_NULL | IR_CAPTURE_ADDRESS, false);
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

static void check_return(Checker *c, const Value *result) {
  Executor *ex = c->ex;
  Terms *t = ex->t;
  for (uint32_t i = 0; i < ex->function->return_type->scalar_count; i++)
    check_capture(c, result[i], IR_CAPTURE_ALL, true);
  if (c->is_kept) return; // the result and the memory are the source's
  if (c->promises.result.flags & IR_NOALIAS) {
    Term fresh = term_or(t, term_map(t, pointer_of(t, *result).block, NULL, leaf_is_fresh, ex),
                         is_null(ex->enc, bits_of(*result)));
    may_break(c, term_not(t, fresh), "noalias", NO_PARAMETER);
  }
  for (uint32_t i = 0; i < ex->function->param_count; i++) {
    if (c->promises.params[i].flags & IR_RETURNED) {
      Pointer ours = pointer_of(t, *result), theirs = pointer_of(t, *ex->arguments[i]);
      Term same = term_eq(t, ours.address, theirs.address);
      if (ex->function->return_type->kind == IR_PTR)
        same = term_and(
            t, same, term_and(t, term_eq(t, ours.block, theirs.block), term_eq(t, ours.group, theirs.group)));
      may_break(c, term_and_not(t, term_not(t, same), is_poison(t, *result)), "returned", i);
    }
    check_initialized(c, (ParameterAccess){.param = i, .when = term_bool(t, true)});
  }
}

static void note_return(Executor *ex, const Value *result) {
  EACH_CHECKER(c, ex) {
    c->use = (Use){.kind = hash_string("return")};
    check_return(c, result);
  }
}

// Of the attributes that both sides have, most follow once the target behaves like the source. The rest
// depend on which pointer does something, or on a load, and neither can be observed.
static IrAttributes unobservable_part(IrAttributes kept) {
  kept.flags = kept.result.flags = 0;
  for (uint32_t i = 0; i < kept.param_count; i++) {
    IrValueAttributes *param = (IrValueAttributes *)&kept.params[i];
    // No other pointer reaches the block of a noalias parameter.
    param->flags &= ~(uint32_t)(IR_RETURNED | IR_NOALIAS | (param->flags & IR_NOALIAS ? DEAD_AFTER : 0));
    param->uncaptured &= PROVENANCE;
    param->uncaptured_by_return &= PROVENANCE;
  }
  return kept;
}

static void add_checker(Executor *ex, IrAttributes promises, bool is_kept) {
  static const EffectMonitor MONITOR = {note_access,         note_capture,           note_call,
                                        note_unwinding_call, note_observable_access, note_return};
  if (!first_attribute(&promises)) return;
  // Another round of a loop, or another region, may have made a copy.
  bool may_be_copied = ex->cutter || ex->enc->options->surroundings;
  Checker checker = {
      .ex = ex, .promises = promises, .is_kept = is_kept, .copied = term_bool(ex->t, may_be_copied)};
  breaks_flags(&checker, IR_SPECULATABLE | IR_NOCALLBACK | IR_MUSTPROGRESS);
  for (uint32_t i = 0; i < promises.param_count && !is_kept; i++) {
    breaks(&checker, promises.params[i].flags & DEAD_AFTER, "dead_on_return or dead_on_unwind");
    breaks(&checker, promises.params[i].flags & IR_NOFREEOBJ, "nofreeobj");
    checker.has_noalias |= (promises.params[i].flags & IR_NOALIAS) != 0;
  }
  if (checker.has_noalias && is_piecewise(ex->enc)) breaks(&checker, true, "noalias");
  AttributeCheckers *checkers = ON_DEMAND(ex->arena, ex->checkers);
  PUSH(ex->arena, &checkers->list, checker);
  ex->monitor = &MONITOR;
}

void monitor_attributes(Executor *ex) {
  const IrAttributes *promised = target_of(ex->enc)->function->attributes;
  IrAttributes added =
      summary_beyond(ex->arena, promised, declared_summary(ex->arena, source_of(ex->enc)->function));
  add_checker(ex, unobservable_part(summary_beyond(ex->arena, promised, &added)), true);
  if (side_of(ex) == SIDE_SOURCE) return;
  // The exits check nounwind and noreturn.
  added.flags = check_whole_runs(ex, added.flags & ~(uint32_t)(IR_NOUNWIND | IR_NORETURN));
  add_checker(ex, added, false);
}
