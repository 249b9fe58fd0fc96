#include "encoder/refine/undefined_paths.h"

#include "encoder/memory/events.h"
#include "encoder/memory/pins.h"
#include "encoder/refine/refinement.h"
#include "encoder/state/constraints.h"

enum { MAX_CONFLICT_QUERIES = 4 };

// The search, as it would be with the first `facts` facts alone.
static Search *search_with(Encoding *enc, size_t facts) {
  enc->refinement->search->ignored_facts = facts_of(enc)->count - facts;
  return enc->refinement->search;
}

static Constraint never_taken(Encoding *enc, Term paths) {
  return (Constraint){paths, term_bool(enc->t, false), NULL};
}

static Term leaves_differ(void *context, Term x, Term y) {
  return term_bool(context, is_false(term_eq(context, x, y)));
}

// The paths on which the two pin one place to values that differ whatever the inputs are.
static Term conflict_between(Terms *t, const Pin *x, const Pin *y) {
  Term paths = value_identical(x->bytes, y->bytes) ? term_bool(t, false) : same_key(t, x, y);
  if (is_false(paths)) return paths;
  Term differ = term_map(t, bits_of(x->bytes), bits_of(y->bytes), leaves_differ, t);
  if (x->is_pointer)
    differ =
        term_or(t, differ,
                term_map(t, pointer_of(t, x->bytes).block, pointer_of(t, y->bytes).block, leaves_differ, t));
  if (is_false(differ)) return differ;
  paths = term_and(t, term_and(t, paths, differ), term_and(t, x->guard, y->guard));
  return term_and_not(t, term_and(t, paths, y->alive),
                      term_and(t, is_poison(t, x->bytes), is_poison(t, y->bytes)));
}

static void find_pin_conflict(Encoding *enc) {
  const Executor *source = source_of(enc);
  for (size_t i = 0, queries = 0; i < source->pins.count; i++) {
    for (size_t j = 0; j < i && queries < MAX_CONFLICT_QUERIES; j++) {
      const Pin *earlier = source->pins.items[j], *later = source->pins.items[i];
      Term paths = conflict_between(enc->t, earlier, later);
      if (is_false(paths)) continue;
      queries++;
      // Inlining leaves paths that nothing can take, and those are no one's fault.
      if (search_briefly(search_with(enc, later->facts), never_taken(enc, paths)) != ANSWER_SATISFIABLE)
        continue;
      enc->proof->caveats.pin_conflict[0] = earlier->inst;
      enc->proof->caveats.pin_conflict[1] = later->inst;
      return;
    }
  }
}

static Term returning_paths(Encoding *enc) {
  Term paths = term_bool(enc->t, false);
  for (uint32_t i = 1; i < event_count(enc); i++)
    if (event_at(enc, i)->kind == EVENT_RETURN) paths = term_or(enc->t, paths, event_at(enc, i)->state.guard);
  return paths;
}

static bool has_return(const IrFunction *function) {
  for (uint32_t i = 0; i < function->block_count; i++)
    if (ir_terminator(&function->blocks[i])->op == IR_RET) return true;
  return false;
}

static bool is_noreturn_call(const IrInst *inst) {
  const IrFunction *callee = ir_direct_callee(inst);
  return inst->callee && ((inst->attributes->flags | (callee ? callee->attributes->flags : 0)) & IR_NORETURN);
}

// A path that ends in `unreachable` or a noreturn call was meant to end there.
static const IrInst *last_dead_end(const Executor *source) {
  for (size_t i = source->requirements.count; i-- > 0;) {
    const Requirement *requirement = &source->requirements.items[i];
    const IrInst *inst = requirement->inst;
    if (requirement->is_unmet && inst && inst->op != IR_UNREACHABLE && !is_noreturn_call(inst)) return inst;
  }
  return NULL;
}

// Bisects for the first instruction after whose facts no run can take `paths`. Null if some run can, or if
// their own tests rule them out.
static const IrInst *first_obstacle(Encoding *enc, Term paths) {
  const Executor *source = source_of(enc);
  Constraint goal = never_taken(enc, paths);
  Search *all = search_with(enc, facts_of(enc)->count);
  if (search_guess(all, goal) || !search_refutes_quickly(all, goal) ||
      search_refutes_quickly(search_with(enc, 0), goal))
    return NULL;
  size_t low = 0, high = source->requirements.count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (search_refutes_quickly(search_with(enc, source->requirements.items[middle].facts), goal))
      high = middle;
    else
      low = middle + 1;
  }
  return low < source->requirements.count ? source->requirements.items[low].inst : NULL;
}

void note_undefined_paths(Encoding *enc) {
  const Executor *source = source_of(enc);
  find_pin_conflict(enc);
  Term paths = returning_paths(enc);
  if (!is_false(paths))
    enc->proof->caveats.blocks_return = first_obstacle(enc, paths);
  else if (is_false(source->cut) && has_return(source->function))
    enc->proof->caveats.blocks_return = last_dead_end(source);
  enc->refinement->search->ignored_facts = 0;
}
