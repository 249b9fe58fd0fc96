#include "validator/steps/plan.h"

typedef struct Planner {
  Arena *arena;
  StepPlan plan;
  Moment moment;
} Planner;

static bool keeps_body(const RecordedSymbol *symbol, Moment moment) {
  return version_at(symbol, moment - 1)->kind == VERSION_BODY &&
         version_at(symbol, moment)->kind == VERSION_BODY;
}

static void add_step(Planner *planner, RecordedSymbol *symbol) {
  StepList *chain = &planner->plan.chains[symbol->index];
  Step *previous = chain->count ? chain->items[chain->count - 1] : NULL;
  if (previous && previous->moment == planner->moment) return;
  Step *step = NEW(planner->arena, Step);
  *step = (Step){.symbol = symbol,
                 .moment = planner->moment,
                 .index = (uint32_t)planner->plan.steps.count,
                 .pass = planner->plan.record->passes.items[planner->moment].name,
                 .previous = previous,
                 .is_function = keeps_body(symbol, planner->moment),
                 .changes_interface = interface_changed(symbol, planner->moment)};
  PUSH(planner->arena, chain, step);
  PUSH(planner->arena, &planner->plan.steps, step);
}

// What has no body to prove is checked in the functions that use it, also by way of variables and aliases.
static void add_steps_of_users(Planner *planner, RecordedSymbol *changed, uint64_t mark) {
  VEC(RecordedSymbol *) pending = {0};
  PUSH(planner->arena, &pending, changed);
  while (pending.count) {
    const RecordedSymbol *used = pending.items[--pending.count];
    for (size_t i = 0; i < used->users.count; i++) {
      RecordedSymbol *user = used->users.items[i];
      const Version *version = version_at(user, planner->moment);
      if (user->mark == mark || !version_mentions(version, used)) continue;
      user->mark = mark;
      if (keeps_body(user, planner->moment)) add_step(planner, user);
      if (version->kind != VERSION_BODY) PUSH(planner->arena, &pending, user);
    }
  }
}

// Whether other modules or the program's start could notice the change.
static bool needs_own_step(const RecordedSymbol *symbol, const Version *before, const Version *after) {
  if (string_equal(symbol->name, "llvm.used") || string_equal(symbol->name, "llvm.compiler.used"))
    return false;
  if (before->kind == VERSION_GONE)
    return after->kind == VERSION_VARIABLE &&
           (starts_with(symbol->name, "llvm.") || *symbol->spelling != '@');
  return before->kind != VERSION_DECLARATION && !(before->discardable && after->kind == VERSION_GONE);
}

StepPlan plan_steps(Arena *arena, Record *record) {
  Planner planner = {
      arena, {.record = record, .chains = NEW_ARRAY(arena, StepList, record->symbols.count)}, 0};
  for (planner.moment = 1; planner.moment <= record_end(record); planner.moment++) {
    const RecordedPass *pass = &record->passes.items[planner.moment];
    uint64_t mark = ++record->last_mark;
    for (size_t i = 0; i < pass->changed.count; i++) {
      RecordedSymbol *symbol = pass->changed.items[i];
      const Version *before = version_at(symbol, planner.moment - 1),
                    *after = version_at(symbol, planner.moment);
      if (needs_own_step(symbol, before, after)) add_step(&planner, symbol);
      if (before->kind != VERSION_GONE && !keeps_body(symbol, planner.moment))
        add_steps_of_users(&planner, symbol, mark);
    }
  }
  return planner.plan;
}

Step *step_before(const StepPlan *plan, const RecordedSymbol *symbol, Moment moment) {
  const StepList *chain = &plan->chains[symbol->index];
  size_t count = chain->count;
  while (count && chain->items[count - 1]->moment >= moment) count--;
  return count ? chain->items[count - 1] : NULL;
}

StepList interface_steps(Arena *arena, const StepPlan *plan, const Step *step) {
  StepList steps = {0};
  const Version *version = version_at(step->symbol, step->moment - 1);
  for (size_t i = 0; i < version->mention_count; i++)
    for (Step *other = step_before(plan, version->mentions[i].symbol, step->moment); other;
         other = other->previous)
      if (other->is_function && other->changes_interface) PUSH(arena, &steps, other);
  return steps;
}

bool step_counts(const Step *step) {
  return step->state == STEP_DONE && step->is_function && !step->result.identical;
}
