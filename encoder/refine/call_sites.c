#include "encoder/refine/call_sites.h"

#include "encoder/calls/call_inputs.h"
#include "encoder/calls/summary.h"
#include "encoder/memory/blocks.h"
#include "encoder/refine/call_attributes.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/attributes.h"
#include "encoder/state/constraints.h"
#include "ir/library.h"

typedef struct UnobservedCall {
  const IrAttributes *summary;
  CallInputs inputs;
} UnobservedCall;

// Only those whose sites promise something of their own.
typedef struct UnobservedCalls {
  VEC(UnobservedCall) list;
} UnobservedCalls;

// A pure call's view has the original of a byval argument, but the callee gets only a copy.
static bool is_only_copied(Executor *ex, const Event *view, const Block *local) {
  bool is_copied = false;
  for (size_t i = 0; view->is_pure && i < view->operands.count; i++) {
    const EventOperand *operand = &view->operands.items[i];
    if (!operand->is_pointer ||
        is_false(same_block(ex->enc, pointer_of(ex->t, operand->value).block, local->self)))
      continue;
    if (!(operand->summary->flags & IR_BYVAL)) return false;
    is_copied = true;
  }
  for (size_t i = 0; i < view->told.count; i++) is_copied &= view->told.items[i] != local;
  return is_copied && (!view->sees_anywhere || is_false(escaped_for(ex->enc, view, local)));
}

SitePromises site_promises(Executor *ex, const IrAttributes *summary, const IrAttributes *known,
                           const Event *view) {
  SitePromises promises = {.attributes = summary_beyond(ex->arena, summary, known)};
  // These two are checked as the call ends, unless they have kept it from being an event.
  if (!view || !view->is_pure) promises.attributes.flags &= ~(uint32_t)(IR_NOUNWIND | IR_NORETURN);
  Blocks blocks = view ? blocks_behind_tail_calls(ex) : (Blocks){0};
  for (size_t i = 0; i < blocks.count; i++) {
    if (is_only_copied(ex, view, blocks.items[i])) continue;
    Term block = blocks.items[i]->self, seen = event_may_access(ex->enc, view, block);
    if (!is_false(seen)) seen = term_and(ex->t, seen, memory_alive(ex->enc, view->state.memory, block));
    if (!is_false(seen)) PUSH(ex->arena, &promises.out_of_reach, (Exposure){blocks.items[i], seen});
  }
  return promises;
}

bool has_site_promises(const SitePromises *promises) {
  return promises->out_of_reach.count || first_attribute(&promises->attributes);
}

static void oblige(Executor *ex, Term paths, Term founded, const char *promise, const IrFunction *callee) {
  Obligation obligation = {.goal = {paths, founded, ex->state.clock},
                           .claim =
                               arena_printf(ex->arena, "the callee keeps the target's promise '%s'", promise),
                           .inst = ex->inst};
  if (callee && ir_has_visible_body(callee)) PUSH(ex->arena, &obligation.suspects, callee->global->name);
  add_obligation(ex->enc, obligation);
}

static Term sites_with_attributes(Executor *ex, const MatchedSites *sites, const IrAttributes *attributes) {
  Term founded = term_bool(ex->t, false);
  for (size_t i = 0; i < sites->count; i++) {
    IrAttributes missing = summary_beyond(ex->arena, attributes, sites->items[i].summary);
    if (!first_attribute(&missing)) founded = term_or(ex->t, founded, sites->items[i].when);
  }
  return founded;
}

static Term sites_that_spare(Executor *ex, const MatchedSites *sites, const Block *local) {
  Term founded = term_bool(ex->t, false);
  for (size_t i = 0; i < sites->count; i++)
    for (size_t j = 0; j < sites->items[i].out_of_reach.count; j++)
      if (sites->items[i].out_of_reach.items[j] == local)
        founded = term_or(ex->t, founded, sites->items[i].when);
  return founded;
}

void check_site_promises(Executor *ex, const SitePromises *promises, const MatchedSites *sites, Term paths,
                         const IrFunction *callee) {
  const char *name = first_attribute(&promises->attributes);
  if (name) oblige(ex, paths, sites_with_attributes(ex, sites, &promises->attributes), name, callee);
  for (size_t i = 0; i < promises->out_of_reach.count; i++) {
    const Exposure *local = &promises->out_of_reach.items[i];
    oblige(ex, paths, term_implies(ex->t, local->when, sites_that_spare(ex, sites, local->block)), "tail",
           callee);
  }
}

// The site's own attributes are in question, so they must not narrow what the call depends on. What the heap
// functions do depends on their arguments alone.
static CallInputs inputs_of_site(Executor *ex, CallTarget call) {
  IrLibraryKind kind = call.function->library ? call.function->libfunc->kind : IR_LIBRARY_OTHER;
  IrAttributes *summary = NEW(ex->arena, IrAttributes);
  IrValueAttributes *params = NEW_ARRAY(ex->arena, IrValueAttributes, ex->inst->operand_count);
  *summary = (IrAttributes){.param_count = ex->inst->operand_count, .params = params};
  if (kind == IR_LIBRARY_ALLOCATOR || kind == IR_LIBRARY_DEALLOCATOR) summary->forbidden = IR_READS;
  for (uint32_t i = 0; i < summary->param_count; i++)
    params[i].flags = IR_NO_WRITE | (summary->forbidden ? IR_NO_READ | IR_NOUNDEF : 0);
  call.summary = summary;
  return call_inputs(ex, &call);
}

static void record_site(Executor *ex, const CallTarget *call, const SitePromises *promises) {
  if (!has_site_promises(promises)) return;
  UnobservedCalls *calls = ON_DEMAND(ex->arena, ex->enc->refinement->unobserved);
  PUSH(ex->arena, &calls->list, (UnobservedCall){call->summary, inputs_of_site(ex, *call)});
}

static void check_site(Executor *ex, const CallTarget *call, const SitePromises *promises) {
  if (!has_site_promises(promises)) return;
  const UnobservedCalls *calls = ON_DEMAND(ex->arena, ex->enc->refinement->unobserved);
  CallInputs ours = inputs_of_site(ex, *call);
  MatchedSites sites = {0};
  for (size_t i = 0; i < calls->list.count; i++) {
    const UnobservedCall *original = &calls->list.items[i];
    if (original->inputs.terms.items[0] != call->address) continue;
    Term when = has_same_inputs(ex, &original->inputs, &ours, term_eq);
    PUSH(ex->arena, &sites, (MatchedSite){.summary = original->summary, .when = when});
  }
  check_site_promises(ex, promises, &sites, ex->state.guard, NULL);
}

// The callee's own attributes are checked by its own verdict.
static SitePromises promises_of_inlined(Executor *ex, const CallTarget *call) {
  return site_promises(ex, ex->inst->attributes, declared_summary(ex->arena, call->function), NULL);
}

void record_inlined_call(Executor *ex, const CallTarget *call) {
  SitePromises promises = promises_of_inlined(ex, call);
  record_site(ex, call, &promises);
}

void check_inlined_call(Executor *ex, const CallTarget *call) {
  SitePromises promises = promises_of_inlined(ex, call);
  check_site(ex, call, &promises);
}

void record_library_call(Executor *ex, const CallTarget *call) {
  SitePromises promises = site_promises(ex, call->summary, trusted_summary(ex, call->function), NULL);
  record_site(ex, call, &promises);
}

void check_library_call(Executor *ex, const CallTarget *call) {
  SitePromises promises = site_promises(ex, call->summary, trusted_summary(ex, call->function), NULL);
  check_site(ex, call, &promises);
}
