// A pure call is an uninterpreted function of its arguments and of the history of the memory that it may
// read.
#pragma once

#include "encoder/solver/model.h"
#include "encoder/state/frame.h"

typedef struct PureInputs {
  TermList terms;
  TermList blocks; // that a resulting pointer may point into, besides the outside's
  Blocks told;     // the locals whose addresses a resulting integer may give away
} PureInputs;

struct PureCall {
  CallTarget call;
  PathState state;
  const IrInst *inst;
  uint32_t next_event;
  PureInputs inputs; // none if the result is worked out
  const Value *result;
};

static inline bool reads_through(const IrValueAttributes *summary) {
  return !(summary->flags & IR_NO_READ) || (summary->flags & IR_BYVAL);
}

const Value *call_pure_function(Executor *ex, const CallTarget *call);
