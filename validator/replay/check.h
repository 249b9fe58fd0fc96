// Decides one scenario. It may take several runs: the target gets to make other choices, and a difference
// must survive every choice of the source.
#pragma once

#include "support/clock.h"
#include "validator/replay/run.h"

typedef struct ScenarioCheck {
  LockstepResult result;
  FailureKind kind;
  Variation variation;    // of the run that shows the difference
  Strings opaque_callees; // in the pair's arena
  bool at_opaque_call;
} ScenarioCheck;

// `scratch` is reset for each run.
ScenarioCheck check_scenario(ReplayPair *pair, Arena *scratch, const Scenario *scenario);
// The same, with the choices of the target fixed.
ScenarioCheck check_variation(ReplayPair *pair, Arena *scratch, const Scenario *scenario,
                              Variation variation);
// Shrinks a scenario that shows a difference, and explains it in `arena`.
Replay report_counterexample(Arena *arena, ReplayPair *pair, Arena *scratch, const Scenario *scenario,
                             const ScenarioCheck *check);

static inline bool replay_is_late(const ReplayPair *pair) {
  return pair->options->deadline > 0 && clock_now() > pair->options->deadline;
}
