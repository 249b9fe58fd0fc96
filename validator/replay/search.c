// Looks for a difference by running generated scenarios. When the source is undefined, the next run repeats
// the last one with one late draw changed, which walks around most undefined behaviour.
#include "validator/replay/check.h"
#include "validator/replay/generator.h"
#include "validator/replay/shrink.h"

enum { MAX_STEPS = 20000, MAX_EVENTS = 120, MAX_SETBACKS = 4, MAX_REPAIRS = 24, MAX_ENUMERATED_BITS = 8 };
// A few of the runs that make too many calls are repeated with more room, for faults in late rounds.
enum { LONG_RUNS = 2, LONG_RUN_FACTOR = 10 };

typedef struct Search {
  ReplayPair pair;
  Hints hints;
  Arena run, scratch;
  Random random;
  GeneratorInput input, furthest; // the latter has come furthest before undefined behaviour
  uint64_t furthest_steps;
  uint32_t furthest_draws, repairs, setbacks, long_runs;
  bool is_long_run;
  bool any_defined, any_inconclusive;
  const char *reason; // why the latest run gave no answer
} Search;

static uint32_t sometimes(Random *random, uint32_t percent, uint32_t strength) {
  return random_percent(random, percent) ? strength : 0;
}

static void new_input(Search *search) {
  Random *random = &search->random;
  search->repairs = search->setbacks = 0;
  search->furthest_steps = 0;
  search->input = (GeneratorInput){.seed = random_next(random)};
  GeneratorOdds *odds = &search->input.odds;
  odds->null = 1 + sometimes(random, 30, 25);
  odds->alias = 2 + sometimes(random, 45, 60);
  odds->array = 25 + sometimes(random, 60, 65);
  odds->wild = 3 + sometimes(random, 30, 60);
  odds->poison = sometimes(random, 15, 30);
  odds->clobber = 10 + sometimes(random, 50, 60);
  odds->unwind = sometimes(random, 35, random_percent(random, 50) ? 35 : 8);
  odds->diverge = sometimes(random, 10, 20);
  odds->free = sometimes(random, 8, 40);
  odds->failing_allocation = sometimes(random, 5, 1 + random_below(random, 2));
}

static void repair_input(Search *search, uint32_t draws, uint64_t steps) {
  if (steps > search->furthest_steps) {
    search->furthest = search->input;
    search->furthest_steps = steps;
    search->furthest_draws = draws;
    search->setbacks = 0;
  }
  draws = search->furthest_draws;
  if (!draws || draws > MAX_SALTS || search->setbacks++ == MAX_SETBACKS || search->repairs++ == MAX_REPAIRS) {
    new_input(search);
    return;
  }
  search->input = search->furthest;
  uint32_t reach = 1U << random_below(&search->random, 5);
  for (uint32_t i = 0; i < reach && i < draws; i++)
    if (i + 1 == reach || i + 1 == draws || random_percent(&search->random, 50))
      search->input.salts[draws - 1 - i] = (uint8_t)random_next(&search->random);
}

// Takes from each outside object whatever the source has not needed: room, life, or being writable.
static void tighten(Search *search, Lockstep *lockstep, Scenario *scenario) {
  bool freezes = random_percent(&search->random, 25);
  for (uint32_t number = 1; number <= scenario->objects.count; number++) {
    ScenarioObject *proposal = &scenario->objects.items[number - 1];
    Object *object = (Object *)(uintptr_t)map_get(&lockstep->object_by_number, number);
    if (!object || proposal->kind != OBJECT_OUTSIDE) continue;
    Extent extent = object->reach.high ? object->reach : object_info(lockstep, object)->pointed_at;
    if (extent.high && object_holds(object, extent.low, extent.high - extent.low))
      scenario_trim(scenario, number, extent);
    proposal->dead = !object->reach.high && random_percent(&search->random, 50);
    proposal->constant = freezes && !object->dead;
    for (const Page *page = object->pages; page; page = page->next)
      if (page->states & (CELL_WRITTEN | CELL_CHANGED)) proposal->constant = false;
  }
}

// Whether other choices of either side could turn this run into a difference.
static bool has_other_runs(Lockstep *lockstep, ReplayOutcome outcome) {
  uint64_t bits = machine_of(lockstep, SOURCE)->tape.wanted;
  return lockstep->target_nounwind_event || machine_of(lockstep, TARGET)->made_choice ||
         (outcome == REPLAY_INCONCLUSIVE && bits && bits <= MAX_ENUMERATED_BITS);
}

// Returns a scenario that is worth checking, or null.
static const Scenario *run_once(Search *search) {
  arena_reset(&search->run);
  uint32_t factor = search->is_long_run ? LONG_RUN_FACTOR : 1;
  search->pair.max_steps = (uint64_t)factor * MAX_STEPS;
  search->pair.max_events = factor * MAX_EVENTS;
  Lockstep *lockstep = NEW(&search->run, Lockstep);
  lockstep->arena = &search->run;
  lockstep->pair = &search->pair;
  ScenarioGenerator *generator = NEW(&search->run, ScenarioGenerator);
  *generator = (ScenarioGenerator){&search->input, &search->hints, .lockstep = lockstep};
  generator_start(generator);
  LockstepResult result = lockstep_run(lockstep);
  const ConcreteMachine *source = machine_of(lockstep, SOURCE);
  if (result.reason) search->reason = result.reason;
  search->is_long_run =
      !search->is_long_run && lockstep->event_count > MAX_EVENTS && search->long_runs++ < LONG_RUNS;
  if (search->is_long_run) return NULL;
  if (result.outcome == REPLAY_SOURCE_UNDEFINED) {
    repair_input(search, generator->draws, source->steps + 1);
    return NULL;
  }
  search->any_defined |= !machine_failed(source);
  search->any_inconclusive = true;
  new_input(search);
  if (result.outcome == REPLAY_DIFFERENT ||
      (has_other_runs(lockstep, result.outcome) && random_percent(&search->random, 25)))
    return generator_finish(generator);
  if (result.outcome != REPLAY_SAME || !random_percent(&search->random, 20)) return NULL;
  generator_finish(generator);
  tighten(search, lockstep, &generator->scenario);
  return &generator->scenario;
}

Replay replay_search(Arena *arena, const IrFunction *source, const IrFunction *target, uint64_t seed,
                     uint32_t runs, const ReplayOptions *options) {
  Arena kept = {0};
  Search search = {.pair = {{source, target}, options, .layouts = {.arena = &kept}},
                   .random = {seed},
                   .reason = "no run was made"};
  Replay replay = {REPLAY_INCONCLUSIVE, .reason = replay_obstacle(&search.pair)};
  if (replay.reason) return replay;
  search.hints = hints_collect(&kept, &search.pair);
  new_input(&search);
  for (uint32_t run = 0; run < runs && replay.outcome != REPLAY_DIFFERENT && !replay_is_late(&search.pair);
       run++) {
    const Scenario *scenario = run_once(&search);
    if (!scenario) continue;
    ScenarioCheck check = check_scenario(&search.pair, &search.scratch, scenario);
    if (check.result.outcome == REPLAY_DIFFERENT)
      replay = report_counterexample(arena, &search.pair, &search.scratch, scenario, &check);
  }
  if (replay.outcome != REPLAY_DIFFERENT && search.any_defined)
    replay = (Replay){.outcome = REPLAY_SAME};
  else if (replay.outcome != REPLAY_DIFFERENT)
    replay = (Replay){search.any_inconclusive || !runs ? REPLAY_INCONCLUSIVE : REPLAY_SOURCE_UNDEFINED,
                      .reason = search.reason};
  arena_free(&search.run);
  arena_free(&search.scratch);
  arena_free(&kept);
  return replay;
}
