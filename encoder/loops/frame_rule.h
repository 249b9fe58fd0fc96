// What a loop's event does not make arbitrary is taken to be the same in every round. This checks that a
// round leaves it alone, and adds to the guesses whatever it does not.
#pragma once

#include "encoder/loops/guesses.h"
#include "encoder/memory/events.h"

// One round of one side, from just after the loop's event up to the executor's current state.
typedef struct Round {
  const Event *entry; // the source's
  LoopEffects *effects;
  uint32_t first_node; // of the history, by id
  uint32_t block_count;
  Term paths;                 // that entered the loop
  const MemoryNode *at_start; // the history
} Round;

// The changes to memory in the round, as a list of the history's nodes.
MemoryWrites round_changes(Executor *ex, const Round *round);
// `own_locals` is null for the source. For the target it gets the locals that the source does not have.
void check_frame(Executor *ex, const Round *round, Map *own_locals);
// For the source, once the event that ends the round has been recorded.
void check_escapes(Executor *ex, const Round *round, const Event *end);
// Starts a new lifetime for the pins of each alloca that is alive, if a round may restart it.
void restart_lifetimes(Executor *ex, const LoopEffects *effects);
