// Long-lived forked workers that answer requests. A worker sees the memory of its parent as it was at the
// fork, and keeps its own between requests. One that crashes or overruns is replaced, and only its request
// fails.
#pragma once

#include "support/error.h"
#include "support/text.h"

#include <stdint.h>

typedef struct PoolOptions {
  uint32_t workers;      // at most; each starts when it is first needed
  double seconds;        // of wall time for one request
  uint64_t memory_bytes; // for one worker, on top of what it inherits
  // Runs in a worker. The reply's arena is emptied after each request.
  void (*serve)(void *context, const char *request, Text *reply);
  void *context;
  bool ordinary_stack; // rather than a large one, so that runaway recursion crashes as it does in any program
  bool quiet;          // what workers print is not passed on to our standard error
  // `serve` returns soon after an interrupt, so workers are told of one and still answer. Others are killed.
  bool winds_down;
} PoolOptions;

typedef enum PoolEnd {
  POOL_ANSWERED,
  POOL_TIMED_OUT,
  POOL_OUT_OF_MEMORY,
  POOL_ASSERTION_FAILED,
  POOL_CRASHED,
  POOL_KILLED, // from outside, or because we were interrupted
} PoolEnd;

// Its strings are valid until the next call on the pool.
typedef struct PoolReply {
  void *ticket;
  PoolEnd end;
  const char *text; // the answer, the assertion of ours that failed, or what ended the worker
  const char *log;  // what the worker printed meanwhile
  int signal;       // by which the worker crashed, or 0
  double seconds;
} PoolReply;

// Running out of memory is told from a worker's peak, which an earlier request may have set.
static inline bool pool_may_have_crashed(const PoolReply *reply) {
  return reply->end == POOL_CRASHED || reply->end == POOL_OUT_OF_MEMORY;
}

typedef struct Pool Pool;

Pool *pool_create(Arena *arena, const PoolOptions *options);
void pool_destroy(Pool *pool);
// Ends the workers, which must be idle, so that the next requests get fresh ones.
void pool_restart(Pool *pool);
bool pool_has_room(const Pool *pool);
// Needs room, and fails after an interrupt. The ticket, which is not null, comes back with the reply.
bool pool_submit(Pool *pool, const char *request, void *ticket, Error *error);
// The same, with a time limit of the request's own.
bool pool_submit_for(Pool *pool, const char *request, double seconds, void *ticket, Error *error);
// Waits for the next reply. Returns false if no request is open.
bool pool_wait(Pool *pool, PoolReply *reply);
