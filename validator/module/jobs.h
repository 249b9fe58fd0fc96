// Runs proofs, in worker processes or in this one. The biggest waiting job goes first, so that no worker is
// left alone with it at the end. A lone worker starts with the smallest, so that an interrupt loses least.
#pragma once

#include "support/process/pool.h"
#include "validator/module/pairing.h"

// The prover watches the clock itself and gives better reasons, so it gets a moment before it is killed.
static const double GRACE_SECONDS = 0.3;

typedef struct Job {
  const Pair *pair;
  Strings must_inline;
  bool checks_attributes;       // only proves those that the target has gained, against its own body
  bool has_crashed, was_killed; // each earns one more attempt
  void *owner;                  // for the submitter
  FunctionResult result;        // once it is done
} Job;

typedef struct Jobs {
  Arena *arena;
  const Pairing *pairing;
  const ValidateOptions *options;
  Pool *pool;         // null if proofs run in this process
  Prover *prover;     // in a worker: its own
  VEC(Job *) waiting; // a heap
  size_t submitted, done;
} Jobs;

// The Jobs must not move until jobs_stop.
void jobs_start(Jobs *jobs, Arena *arena, const Pairing *pairing, const ValidateOptions *options);
void jobs_stop(Jobs *jobs);
void jobs_submit(Jobs *jobs, Job *job);
// The next job that is done, or null if none is left.
Job *jobs_wait(Jobs *jobs);

// What a worker answered with result_to_json, or why it did not.
FunctionResult result_of_reply(Arena *arena, const ValidateOptions *options, const PoolReply *reply);
