#include "validator/replay/check.h"

#include "support/text.h"
#include "validator/replay/explain.h"
#include "validator/replay/recorder.h"
#include "validator/replay/shrink.h"

#include <assert.h>

enum { MAX_TAPE_BITS = 8, RANDOM_TARGET_RUNS = 8, MAX_FAILING_ALLOCATIONS = 16 };

// The runs of one scenario under the nondeterministic choices of both sides.
typedef struct ChoiceSearch {
  ReplayPair *pair;
  Arena *scratch;
  const Scenario *scenario;
  OutcomeList shared_outcomes;
  Strings opaque_callees;
  // Of the latest run.
  uint64_t tape_wanted;
  uint32_t target_nounwind_event, allocations[SIDE_COUNT];
  bool could_reuse, target_chose, target_failed, source_failed;
} ChoiceSearch;

static ScenarioCheck run_once(ChoiceSearch *search, Variation variation) {
  arena_reset(search->scratch);
  Lockstep *lockstep = NEW(search->scratch, Lockstep);
  *lockstep = (Lockstep){search->scratch, search->pair, search->scenario, variation,
                         .shared_outcomes = &search->shared_outcomes};
  lockstep_open(lockstep);
  ScenarioCheck check = {.result = lockstep_run(lockstep), .variation = variation};
  check.kind = lockstep->difference.kind;
  check.at_opaque_call = lockstep->difference.at_opaque_call;
  strings_add_missing(search->pair->layouts.arena, &search->opaque_callees, &lockstep->opaque_callees);
  search->tape_wanted = machine_of(lockstep, SOURCE)->tape.wanted;
  search->target_nounwind_event = lockstep->target_nounwind_event;
  search->could_reuse = lockstep->could_reuse;
  search->target_chose = machine_of(lockstep, TARGET)->made_choice;
  search->target_failed = lockstep->sides[TARGET].allocation_failed;
  search->source_failed = lockstep->sides[SOURCE].allocation_failed;
  for (SideId side = SOURCE; side < SIDE_COUNT; side++)
    search->allocations[side] = lockstep->sides[side].allocations;
  return check;
}

static ScenarioCheck inconclusive(const char *reason) {
  return (ScenarioCheck){.result = {REPLAY_INCONCLUSIVE, reason}};
}

// Where the source's open choices are a few bits, tries them all.
static ScenarioCheck run_every_tape(ChoiceSearch *search, Variation variation) {
  ScenarioCheck first = run_once(search, variation);
  if (first.result.outcome == REPLAY_DIFFERENT || first.result.outcome == REPLAY_SOURCE_UNDEFINED ||
      !search->tape_wanted || search->tape_wanted > MAX_TAPE_BITS || first.result.outcome == REPLAY_SAME)
    return first;
  ScenarioCheck found = first;
  variation.tape.length = MAX_TAPE_BITS;
  // A later choice exists only on some paths, so the bits that count grow as the runs ask for them.
  for (uint64_t used = search->tape_wanted; variation.tape.bits >> used == 0; variation.tape.bits++) {
    ScenarioCheck next = run_once(search, variation);
    if (next.result.outcome != REPLAY_DIFFERENT) return next.result.outcome == REPLAY_SAME ? first : next;
    if (!variation.tape.bits) found = next;
    if (search->tape_wanted > used)
      used = search->tape_wanted < MAX_TAPE_BITS ? search->tape_wanted : MAX_TAPE_BITS;
    if (replay_is_late(search->pair)) return inconclusive("out of time");
  }
  return found;
}

// Any allocation of the source may fail, so a difference counts only if no such failure removes it.
static bool failure_explains(ChoiceSearch *search, Variation variation) {
  bool target_failed = search->target_failed;
  uint32_t allocations = search->allocations[SOURCE];
  if (!target_failed && !search->source_failed && search->allocations[TARGET] >= allocations) return false;
  variation.overrides_failures = true;
  variation.tape = (Tape){0};
  for (uint32_t i = 0; i <= allocations; i++) {
    variation.failing_allocation = i;
    if (i > MAX_FAILING_ALLOCATIONS) return target_failed;
    ReplayOutcome outcome = run_every_tape(search, variation).result.outcome;
    if (outcome == REPLAY_SAME || (outcome != REPLAY_DIFFERENT && (target_failed || i == 0))) return true;
    if (i == 0 && search->allocations[SOURCE] > allocations) allocations = search->allocations[SOURCE];
  }
  return false;
}

static ScenarioCheck try_variation(ChoiceSearch *search, Variation variation) {
  search->shared_outcomes.count = 0;
  search->opaque_callees = (Strings){0};
  ScenarioCheck check = run_every_tape(search, variation);
  if (check.result.outcome == REPLAY_DIFFERENT && failure_explains(search, variation))
    return inconclusive("a failing allocation of the source could explain the difference");
  check.opaque_callees = search->opaque_callees;
  return check;
}

ScenarioCheck check_variation(ReplayPair *pair, Arena *scratch, const Scenario *scenario,
                              Variation variation) {
  return try_variation(&(ChoiceSearch){pair, scratch, .scenario = scenario}, variation);
}

ScenarioCheck check_scenario(ReplayPair *pair, Arena *scratch, const Scenario *scenario) {
  ChoiceSearch search = {pair, scratch, .scenario = scenario};
  ScenarioCheck first = try_variation(&search, (Variation){0});
  if (first.result.outcome == REPLAY_DIFFERENT) return first;
  uint32_t unwinding_event = search.target_nounwind_event,
           random_runs = search.target_chose ? RANDOM_TARGET_RUNS : 0;
  if (search.could_reuse) {
    ScenarioCheck next = try_variation(&search, (Variation){.reuses_addresses = true});
    if (next.result.outcome == REPLAY_DIFFERENT) return next;
  }
  for (uint32_t i = unwinding_event ? 0 : 1; i <= random_runs && !replay_is_late(pair); i++) {
    ScenarioCheck next =
        try_variation(&search, (Variation){.target_seed = i, .unwinding_event = i ? 0 : unwinding_event});
    if (next.result.outcome == REPLAY_DIFFERENT) return next;
  }
  return first;
}

static const char *reason_for(FailureKind kind) {
  switch (kind) {
  case FAILURE_GROUP_MERGED: return "the target merges two groups";
  case FAILURE_PIN_ADDED: return "the target adds a pin";
  case FAILURE_INVARIANT_ADDED: return "the target adds a promise of invariance";
  case FAILURE_VALUE: return "the results differ";
  case FAILURE_MEMORY: return "memory differs";
  case FAILURE_CALL: return "the calls differ";
  case FAILURE_POISON: return "the target is more poisonous";
  default: return "the target has undefined behaviour";
  }
}

Replay report_counterexample(Arena *arena, ReplayPair *pair, Arena *scratch, const Scenario *scenario,
                             const ScenarioCheck *check) {
  assert(check->result.outcome == REPLAY_DIFFERENT);
  ScenarioCheck final = *check;
  scenario = shrink(pair, scratch, scenario, &final);
  arena_reset(scratch);
  ReplayOptions options = *pair->options;
  options.deadline = 0; // the same run has just ended in time
  ReplayPair unhurried = *pair;
  unhurried.options = &options;
  Lockstep *lockstep = NEW(scratch, Lockstep);
  TraceRecorder recorder = {0};
  LockstepResult result = {0};
  // A first run finds the addresses that get called, so that they read as functions from the start.
  Arena *const arenas[] = {scratch, arena};
  for (size_t i = 0; i < COUNT_OF(arenas); i++) {
    recorder = (TraceRecorder){.arena = arenas[i], .functions = recorder.functions};
    *lockstep = (Lockstep){scratch, &unhurried, scenario, final.variation, .recorder = &recorder};
    lockstep_open(lockstep);
    result = lockstep_run(lockstep);
  }
  pair->layouts = unhurried.layouts;
  if (result.outcome != REPLAY_DIFFERENT)
    return (Replay){REPLAY_INCONCLUSIVE, .reason = "the difference did not show again"};
  assert(lockstep->difference.kind != FAILURE_NONE && !lockstep->hooks); // the finished scenario shows it
  Replay replay = {REPLAY_DIFFERENT, reason_for(lockstep->difference.kind), lockstep->difference.kind,
                   explain(lockstep), .at_opaque_call = lockstep->difference.at_opaque_call};
  strings_add_missing(arena, &replay.opaque_callees, &final.opaque_callees);
  return replay;
}

Replay replay_scenario(Arena *arena, const IrFunction *source, const IrFunction *target,
                       const Scenario *scenario, const ReplayOptions *options) {
  enum { MAX_STEPS = 1000000, MAX_EVENTS = 2000 };
  Arena kept = {0}, scratch = {0};
  ReplayPair pair = {{source, target}, options, {.arena = &kept}, MAX_STEPS, .max_events = MAX_EVENTS};
  Replay replay = {REPLAY_INCONCLUSIVE, .reason = replay_obstacle(&pair)};
  if (replay.reason) return replay;
  ScenarioCheck check = check_scenario(&pair, &scratch, scenario);
  if (check.result.outcome == REPLAY_DIFFERENT) {
    replay = report_counterexample(arena, &pair, &scratch, scenario, &check);
  } else {
    replay = (Replay){check.result.outcome, .reason = check.result.reason};
    strings_add_missing(arena, &replay.opaque_callees, &check.opaque_callees);
  }
  arena_free(&scratch);
  arena_free(&kept);
  return replay;
}
