#include "validator/steps/chains.h"

#include "validator/result/step_counts.h"

// How right a symbol is up to some step, and why it is no better.
typedef struct Standing {
  Verdict verdict;
  const Step *step;               // its own step at fault, if any
  const RecordedSymbol *other;    // or the function on which that step rests
  const FunctionResult *assuming; // a proof along the way that assumes that no storage is reused
} Standing;

struct Chains {
  Arena *arena;
  const StepPlan *plan;
  const NameMap *strays;
  Standing *after; // by Step.index
};

// No step leads from a body that is deleted to one that later has its name.
static bool has_gap(const RecordedSymbol *symbol) {
  size_t bodies = 0;
  for (size_t i = 0; i < symbol->versions.count; i++)
    bodies += symbol->versions.items[i]->kind == VERSION_BODY &&
              (!i || symbol->versions.items[i - 1]->kind != VERSION_BODY);
  return bodies > 1;
}

static Standing standing_before(const Chains *chains, const RecordedSymbol *symbol, Moment moment) {
  const Step *last = step_before(chains->plan, symbol, moment);
  if (last) return chains->after[last->index];
  bool is_broken = has_gap(symbol) || name_map_get(chains->strays, symbol->name);
  return (Standing){.verdict = is_broken ? VERDICT_UNKNOWN : VERDICT_CORRECT};
}

static Verdict own_verdict(const Step *step) {
  return step->state == STEP_DONE ? step_verdict(&step->result) : VERDICT_UNKNOWN;
}

static void lower(Standing *standing, Verdict verdict, const Step *step, const RecordedSymbol *other) {
  if (other && !verdict_is_proof(verdict)) verdict = VERDICT_UNKNOWN;
  if (verdict_is_worse(verdict, standing->verdict))
    *standing = (Standing){verdict, step, other, standing->assuming};
}

static Standing standing_after(const Chains *chains, const Step *step, Arena *scratch) {
  const Record *record = chains->plan->record;
  Standing standing = standing_before(chains, step->symbol, step->moment);
  lower(&standing, own_verdict(step), step, NULL);
  if (step->result.caveats[CAVEAT_STORAGE_REUSE]) standing.assuming = &step->result;
  if (!verdict_is_proof(standing.verdict) || step->result.identical) return standing;
  for (size_t i = 0; i < step->result.expanded.count; i++) {
    const RecordedSymbol *callee = name_map_get(&record->by_name, step->result.expanded.items[i]);
    if (!callee) continue; // one that the reader made up
    Standing inherited = standing_before(chains, callee, step->moment);
    lower(&standing, inherited.verdict, step, callee);
    if (inherited.assuming) standing.assuming = inherited.assuming;
  }
  // A callee that stays answers for its earlier steps itself. One that is deleted has no verdict to do so.
  StepList interfaces = interface_steps(scratch, chains->plan, step);
  for (size_t i = 0; i < interfaces.count; i++) {
    const Step *other = interfaces.items[i];
    bool stays = version_at(other->symbol, record_end(record))->kind == VERSION_BODY;
    lower(&standing, stays ? own_verdict(other) : chains->after[other->index].verdict, step, other->symbol);
  }
  return standing;
}

Chains *chains_create(Arena *arena, const StepPlan *plan, const NameMap *strays) {
  Chains *chains = NEW(arena, Chains);
  *chains = (Chains){arena, plan, strays, NEW_ARRAY(arena, Standing, plan->steps.count)};
  Arena scratch = {0};
  for (size_t i = 0; i < plan->steps.count; i++, arena_reset(&scratch))
    chains->after[i] = standing_after(chains, plan->steps.items[i], &scratch);
  arena_free(&scratch);
  return chains;
}

static const char *explain(Arena *arena, const Standing *standing, bool has_steps) {
  const Step *step = standing->step;
  if (standing->verdict == VERDICT_CORRECT) return has_steps ? "proved step by step" : "no pass changed it";
  if (!step) return "the recorded steps do not lead from the pipeline's input to its output";
  if (standing->other)
    return arena_printf(arena, "relies on the earlier steps of @%s", standing->other->name);
  if (step->state != STEP_DONE) return "some of its steps are not in the sample";
  return arena_printf(arena, "at %s: %s", step->pass ? step->pass : "one step", step->result.reason);
}

FunctionResult chain_result(const Chains *chains, const RecordedSymbol *symbol) {
  const StepList *chain = &chains->plan->chains[symbol->index];
  Standing standing = standing_before(chains, symbol, record_end(chains->plan->record) + 1);
  FunctionResult result = {.name = arena_strdup(chains->arena, symbol->name), .verdict = standing.verdict};
  bool has_steps = false;
  for (size_t i = 0; i < chain->count; i++) {
    const FunctionResult *own = &chain->items[i]->result;
    has_steps |= !own->identical;
    result.seconds += own->seconds;
    result.uses_groups |= own->uses_groups;
    result.vacuous |= own->vacuous && verdict_is_proof(result.verdict);
    for (CaveatKind kind = 0; kind < CAVEAT_COUNT; kind++)
      if (own->caveats[kind] && !result.caveats[kind])
        result.caveats[kind] = arena_printf(chains->arena, "in the step of %s: %s",
                                            own->pass ? own->pass : "one pass", own->caveats[kind]);
  }
  if (standing.assuming) result_inherit_caveats(chains->arena, &result, standing.assuming);
  result.reason = explain(chains->arena, &standing, has_steps);
  return result;
}

Step *first_wrong_step(const StepPlan *plan, const RecordedSymbol *symbol) {
  const StepList *chain = &plan->chains[symbol->index];
  for (size_t i = 0; i < chain->count; i++)
    if (chain->items[i]->state == STEP_DONE && chain->items[i]->result.verdict == VERDICT_INCORRECT)
      return chain->items[i];
  return NULL;
}
