// Runs both functions in the interpreter and looks for a difference that the model forbids.
#pragma once

#include "ir/scenario.h"
#include "validator/result/result.h"

typedef struct ReplayOptions {
  // Whether calls of this function run its visible body. Null inlines them all.
  bool (*inlines)(const void *context, const IrFunction *callee);
  const void *context;
  double deadline;
  bool reuses_storage; // a store may give its bytes a new type
} ReplayOptions;

typedef enum ReplayOutcome {
  REPLAY_SAME,
  REPLAY_DIFFERENT,
  REPLAY_SOURCE_UNDEFINED,
  REPLAY_INCONCLUSIVE, // out of steps, or a difference that the model may allow
} ReplayOutcome;

typedef struct Replay {
  ReplayOutcome outcome;
  const char *reason; // a short phrase for every outcome but REPLAY_SAME
  FailureKind kind;
  const Counterexample *counterexample; // shrunk and explained
  // Functions with a visible body that either side called as unknown up to the difference. Their real
  // behaviour may rule the scenario out.
  Strings opaque_callees;
  bool at_opaque_call; // the difference is that only one side makes a call of one of them
} Replay;

Replay replay_scenario(Arena *arena, const IrFunction *source, const IrFunction *target,
                       const Scenario *scenario, const ReplayOptions *options);

// Runs up to `runs` seeded random scenarios and returns the first difference. Without one, the outcome is
// REPLAY_SAME if any run of the source was defined.
Replay replay_search(Arena *arena, const IrFunction *source, const IrFunction *target, uint64_t seed,
                     uint32_t runs, const ReplayOptions *options);
