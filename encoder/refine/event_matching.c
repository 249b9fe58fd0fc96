#include "encoder/refine/event_matching.h"

#include "encoder/calls/summary.h"
#include "encoder/memory/blocks.h"
#include "encoder/memory/events.h"
#include "encoder/refine/call_sites.h"
#include "encoder/refine/compare.h"
#include "encoder/refine/event_recording.h"
#include "encoder/refine/objects.h"
#include "encoder/refine/refinement.h"
#include "encoder/semantics/arrivals.h"
#include "encoder/semantics/attributes.h"
#include "encoder/state/constraints.h"

EventCandidates next_source_events(Executor *ex) {
  Terms *t = ex->t;
  EventCandidates candidates = {0};
  Map seen = {0};
  Term last = term_restrict(t, ex->state.last, ex->state.guard);
  const Leaves *before = term_leaves(t, last);
  for (uint32_t i = 0; i < before->count; i++) {
    const Event *previous = event_at(ex->enc, before->items[i]->words[0]);
    for (size_t j = 0; j < previous->successors.count; j++) {
      const Event *event = previous->successors.items[j];
      if (map_get(&seen, event->index)) continue;
      map_put(ex->arena, &seen, event->index, 1);
      Term when = term_and(t, ex->state.guard, event->state.guard);
      if (!is_false(when)) when = term_and(t, when, term_eq(t, last, event->state.last));
      if (!is_false(when)) PUSH(ex->arena, &candidates, (EventCandidate){event, when});
    }
  }
  return candidates;
}

static bool may_match(const Event *source, const Event *target) {
  if (source->kind != target->kind || source->signature != target->signature ||
      source->operands.count != target->operands.count)
    return false;
  return !source->callee_block || !target->callee_block || source->callee_block == target->callee_block;
}

static void suspect(Executor *ex, Obligation *obligation, const Event *event) {
  if (event->function && ir_has_visible_body(event->function))
    PUSH(ex->arena, &obligation->suspects, event->function->global->name);
}

// The source calls through a pointer what the target calls by name. Where the two are the same function,
// all that the source's module says of that function holds for the source's call.
static const IrAttributes *summary_of_resolved_call(Executor *ex, const Event *source, const Event *target) {
  const IrGlobal *global =
      target->callee_block && !source->callee_block ? target->callee_block->globals[0] : NULL;
  if (!global || !global->function) return source->summary;
  Executor *original = source_of(ex->enc);
  original->inst = source->inst;
  original->state = source->state;
  const IrAttributes *summary = summary_of_call(original, global->function, false);
  if (!narrow(original, term_eq(ex->t, source->callee, target->callee))) return summary;
  for (uint32_t i = 0; i < source->operands.count && source->operands.count == summary->param_count; i++)
    if (!source->operands.items[i].is_bytes)
      apply_attributes(original, &summary->params[i], source->inst->operands[i]->type,
                       &source->operands.items[i].value);
  CallExits exits = {0};
  continue_after(original, source, original->state.guard, &exits);
  if (merge_arrivals(original, &exits.unwound, 1) && (summary->flags & IR_NOUNWIND))
    require(original, term_bool(ex->t, false), NULL);
  if (!merge_arrivals(original, &exits.returned, source->inst->type->scalar_count)) return summary;
  const Value *constrained = apply_attributes(original, &summary->result, source->inst->type, source->result);
  for (uint32_t i = 0; i < source->inst->type->scalar_count; i++)
    require(original,
            term_implies(ex->t, is_poison(ex->t, constrained[i]), is_poison(ex->t, source->result[i])), NULL);
  if (summary->flags & IR_NORETURN) require(original, term_bool(ex->t, false), NULL);
  return summary;
}

static void check_call_promises(Executor *ex, const Event *source, const Event *target, Term when) {
  allow_facts(ex->enc, true); // of the source's call, by the source's module
  MatchedSite site = {summary_of_resolved_call(ex, source, target), source->out_of_reach, when};
  allow_facts(ex->enc, false);
  SitePromises promises = site_promises(ex, target->summary, site.summary, source);
  check_site_promises(ex, &promises, &(MatchedSites){&site, 1, 1}, when, target->function);
}

static const char *describe_order(Executor *ex, const Event *target) {
  if (target->kind >= EVENT_RETURN)
    return target->kind == EVENT_RETURN ? "the source returns where the target does"
                                        : "the source unwinds where the target does";
  if (target->kind == EVENT_ACCESS) return "the source makes the target's volatile or atomic access";
  if (!target->function) return "the source makes the target's indirect call";
  return arena_printf(ex->arena, "the source makes the target's call of %s@%s",
                      target->function->library ? "the library function " : "",
                      target->function->global->name);
}

void suspect_call(Executor *ex, Obligation *obligation, const Event *source) {
  suspect(ex, obligation, source);
  if (source->function && ir_has_visible_body(source->function))
    PUSH(ex->arena, &obligation->suspect_sites, source->site);
}

void match_event(Executor *ex, const Event *target, CallExits *exits) {
  Terms *t = ex->t;
  if (is_false(ex->state.guard)) return;
  EventCandidates candidates = next_source_events(ex);
  Obligation unmatched = {.inst = ex->inst, .about_order = true};
  size_t plausible = 0;
  for (size_t i = 0; i < candidates.count; i++) plausible += may_match(candidates.items[i].event, target);
  objects_set_doubt(ex->enc, plausible > 1);
  Term matched = term_bool(t, false);
  for (size_t i = 0; i < candidates.count; i++) {
    const Event *source = candidates.items[i].event;
    Term when = candidates.items[i].when;
    if (!may_match(source, target)) {
      suspect_call(ex, &unmatched, source);
      continue;
    }
    matched = term_or(t, matched, when);
    // Until the objects are matched, a plain difference may only be one of their numbers.
    if (!compare_events(ex, source, target, when) && !objects_have_news(ex->enc)) continue;
    if (source->kind == EVENT_CALL) check_call_promises(ex, source, target, when);
    terms_set_level(t, source->index);
    continue_after(ex, source, when, exits);
  }
  objects_set_doubt(ex->enc, false);
  if (matched == ex->state.guard) return;
  if (!unmatched.suspects.count) suspect(ex, &unmatched, target);
  unmatched.goal = (Constraint){ex->state.guard, matched, ex->state.clock};
  unmatched.claim = describe_order(ex, target);
  add_obligation(ex->enc, unmatched);
}
