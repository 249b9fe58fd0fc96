#include "encoder/refine/source.h"

#include "encoder/memory/blocks.h"
#include "encoder/memory/bounds.h"
#include "encoder/memory/events.h"
#include "encoder/memory/history.h"
#include "encoder/memory/outside.h"
#include "encoder/refine/call_attributes.h"
#include "encoder/refine/call_sites.h"
#include "encoder/refine/event_recording.h"
#include "encoder/refine/exit_handlers.h"
#include "encoder/refine/function_attributes.h"
#include "encoder/refine/globals.h"
#include "encoder/refine/picks.h"
#include "encoder/refine/pin_checks.h"
#include "encoder/refine/refinement.h"
#include "encoder/refine/rewritten_variables.h"
#include "encoder/refine/source_objects.h"
#include "encoder/refine/sweeping.h"
#include "encoder/state/constraints.h"

typedef struct SourceRecord {
  VEC(PathState) cuts;
  TermMap declared; // the paths of each promise
} SourceRecord;

static SourceRecord *source_record(Encoding *enc) {
  return ON_DEMAND(enc->arena, enc->refinement->source_record);
}

static void assume(Executor *ex, Constraint condition, const char *claim) {
  (void)claim;
  add_fact(ex->enc, condition);
  PUSH(ex->arena, &ex->requirements,
       (Requirement){ex->inst, facts_of(ex->enc)->count, is_false(condition.holds)});
}

static void assume_dereferenceable(Executor *ex, Pointer at, Term size, Term when, bool lasting) {
  Terms *t = ex->t;
  Term alive = memory_alive(ex->enc, ex->state.memory, at.block);
  require(ex, term_implies(t, when, term_or(t, alive, block_property(ex->enc, PROPERTY_ON_STACK, at.block))),
          NULL);
  if (lasting) require(ex, term_implies(t, when, range_promised(ex->enc, at, size)), NULL);
}

Term declared_by_source(Encoding *enc, uint64_t promise) {
  Term paths = MAP_GET(&source_record(enc)->declared, promise);
  return paths ? paths : term_bool(enc->t, false);
}

static Term record_declaration(Executor *ex, uint64_t promise, Term paths) {
  paths = term_or(ex->t, declared_by_source(ex->enc, promise), paths);
  MAP_PUT(ex->arena, &source_record(ex->enc)->declared, promise, paths);
  return term_bool(ex->t, false);
}

static void guess_so(Executor *ex, Term symbols, Term like) {
  guess_alike(ex->enc, symbols, like);
}

// The source promises that nothing else touches what a noalias or byval argument modifies, so it may as
// well come in a block of its own.
static const Value *incoming_argument(Executor *ex, uint32_t index) {
  Encoding *enc = ex->enc;
  const IrType *type = ex->function->params[index].type;
  Value *values = outside_values(enc, type, arena_printf(ex->arena, "arg%u", index), 0, 0, NULL);
  if (type->kind != IR_PTR || !(ex->function->attributes->params[index].flags & (IR_NOALIAS | IR_BYVAL)))
    return values;
  Block *block = block_create(enc, BLOCK_NOALIAS, NULL, 1);
  block->is_argument = true;
  block->origin = index + 1;
  block->is_byval = ex->function->attributes->params[index].flags & IR_BYVAL;
  *values = pointer_value(ex->t, (Pointer){block->start, block->self, pointer_of(ex->t, *values).group},
                          is_poison(ex->t, *values));
  return values;
}

// A rewritten source may call a library function that only the target's module declares.
static const IrGlobal *source_global(const Block *block) {
  const IrGlobal *own = block->globals[SIDE_SOURCE], *other = block->globals[SIDE_TARGET];
  return !own && other && other->function && other->function->library && !other->function->defined ? other
                                                                                                   : own;
}

static bool inlines_in_source(Executor *ex, const IrFunction *callee) {
  const ProofOptions *options = ex->enc->options;
  return options->inlines(options->context, callee) || map_get(options->inlined_sites, call_site(ex, callee));
}

// The callee overwrites these bytes before it reads them, so they need not match. That holds only if it has
// no other way to them, and if nobody looks at them after it unwinds.
static void forget_initialized(Executor *ex, const CallTarget *call, uint32_t index) {
  Terms *t = ex->t;
  const IrValueAttributes *summary = &call->summary->params[index];
  if (!summary->initializes_count ||
      !((call->summary->flags & IR_NOUNWIND) || (summary->flags & IR_DEAD_ON_UNWIND)))
    return;
  Pointer at = pointer_of(t, *call->arguments[index]);
  const Block *local = local_block(ex->enc, at.block);
  Term alone = term_bool(t, (call->summary->forbidden & IR_READS_OTHER) != 0);
  if (local) alone = term_or(t, alone, term_not(t, escaped_before(ex->enc, local, event_count(ex->enc))));
  for (uint32_t i = 0; i < ex->inst->operand_count; i++)
    if (i != index && ex->inst->operands[i]->type->kind == IR_PTR &&
        !(call->summary->params[i].flags & IR_NO_READ))
      alone = term_and_not(t, alone, same_block(ex->enc, at.block, pointer_of(t, *call->arguments[i]).block));
  for (uint32_t i = 0; i < summary->initializes_count && !is_false(alone); i++)
    memory_append(ex, (MemoryNode){.kind = MEMORY_FILL,
                                   .when = term_restrict(t, alone, ex->state.guard),
                                   .block = at.block,
                                   .align = 1,
                                   .bytes = poison_value(t, 8),
                                   .address = term_add_offset(t, at.address, summary->initializes[i].start),
                                   .size = size_number(ex->enc, (uint64_t)(summary->initializes[i].end -
                                                                           summary->initializes[i].start))});
}

static bool before_unknown_call(Executor *ex, const CallTarget *call, CallExits *exits) {
  if (skip_idle_exit_handler(ex, call, exits)) return true;
  for (uint32_t i = 0; i < ex->inst->operand_count; i++) forget_initialized(ex, call, i);
  return false;
}

static void assume_within_bound(Executor *ex) {
  if (ex->enc->options->seeks == SEEK_ENDLESS_SOURCE) return;
  PUSH(ex->arena, &source_record(ex->enc)->cuts, ex->state);
  require(ex, term_bool(ex->t, false), NULL);
}

Term cut_in_source(Encoding *enc, const PathState *state) {
  Terms *t = enc->t;
  Term paths = term_bool(t, false);
  for (size_t i = 0; i < source_record(enc)->cuts.count; i++) {
    const PathState *cut = &source_record(enc)->cuts.items[i];
    Term both = term_and(t, state->guard, cut->guard);
    if (!is_false(both)) paths = term_or(t, paths, term_and(t, both, term_ule(t, cut->clock, state->clock)));
  }
  return paths;
}

const EffectHandler *source_effects(void) {
  static const EffectHandler HANDLER = {
      .name = "source",
      .require = assume,
      .dereferenceable = assume_dereferenceable,
      .pin = assume_pin,
      .declare = record_declaration,
      .expect = guess_so,
      .argument = incoming_argument,
      .global = global_block,
      .access_field = access_field,
      .global_behind = source_global,
      .allocate = allocate_in_source,
      .regroup = regroup_in_source,
      .frozen_bits = pick_frozen_bits,
      .compiler_query = pick_answer,
      .value = record_value,
      .write = record_write,
      .inlines = inlines_in_source,
      .inferred_attributes = add_inferred_attributes,
      .inlined_call = record_inlined_call,
      .library_call = record_library_call,
      .unknown_call = before_unknown_call,
      .event = record_event,
      .enter_function = monitor_attributes,
      .cut_off = assume_within_bound,
  };
  return &HANDLER;
}
