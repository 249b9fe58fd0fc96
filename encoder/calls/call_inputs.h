// All that a call which is no event depends on: its arguments, and the history of the memory that it may
// read.
#pragma once

#include "encoder/memory/events.h"
#include "encoder/solver/model.h"
#include "encoder/state/frame.h"

typedef struct CallInputs {
  Event view;      // the call as a pure event, which says what it gets to see
  TermList terms;  // equal terms mean an equal outcome
  TermList blocks; // that a resulting pointer may point into, besides the outside's
} CallInputs;

CallInputs call_inputs(Executor *ex, const CallTarget *call);

typedef Term (*TermEquality)(Terms *t, Term x, Term y);
// The current paths on which `original`, a call in either run, is made in time and with the inputs `ours`.
Term has_same_inputs(Executor *ex, const CallInputs *original, const CallInputs *ours, TermEquality equal);
