// Finds the source's event for each of the target's: the one that follows the same previous event.
#pragma once

#include "encoder/state/constraints.h"
#include "encoder/state/frame.h"

typedef struct EventCandidate {
  const Event *event;
  Term when;
} EventCandidate;

typedef VEC(EventCandidate) EventCandidates;

// The events that the source makes next, on the target's current paths.
EventCandidates next_source_events(Executor *ex);
// The body of the source's callee might explain why the obligation fails.
void suspect_call(Executor *ex, Obligation *obligation, const Event *source);
void match_event(Executor *ex, const Event *target, CallExits *exits);
