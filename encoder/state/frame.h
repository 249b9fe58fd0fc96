// One activation of a function within a run, and the paths that wait to go on in it.
#pragma once

#include "encoder/state/executor.h"
#include "ir/analysis/loop_nest.h"

// Some paths that reach a block, the end of a call, or a callee's exit.
typedef struct Arrival {
  PathState state;
  const Value *values; // the phis' values, a result, or an exception
} Arrival;

typedef VEC(Arrival) Arrivals;

// The ways in which a call ends.
typedef struct CallExits {
  Arrivals returned, unwound;
  const Event *event; // if the call recorded one
} CallExits;

struct Frame {
  const IrFunction *function;
  const LoopNest *nest;
  Frame *parent;
  const IrInst *site; // the parent's call
  uint32_t serial;
  uint32_t cuts_passed, loop_entered; // by the run, when it began
  uint64_t static_key, dynamic_key;   // the chain of call sites, without and with loop iterations
  Term entry_guard;
  bool has_handler; // an exception that leaves this frame may not leave the whole run

  const Value **registers;
  Arrivals *waiting;        // by block index
  struct RunningLoop *loop; // private to execute/control.c
  Blocks stack;
  CallExits *exits;
};

// Identifies the current call of `callee` by the chain of calls that leads to it.
static inline uint64_t call_site(const Executor *ex, const IrFunction *callee) {
  return hash_mix(ex->frame->static_key, hash_mix(ex->inst->index, hash_string(callee->global->name)));
}

// The current call, narrowed to one callee.
typedef struct CallTarget {
  Term address;
  const Block *block;         // null if the callee is unknown
  const IrFunction *function; // the same
  const IrAttributes *summary;
  const Value **arguments;
} CallTarget;
