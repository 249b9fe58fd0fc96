// Escape analysis: which memory an event gets to see. The source decides that for both sides: up to the event
// they have handed out the same pointers.
#pragma once

#include "encoder/memory/events.h"
#include "encoder/memory/history.h"

// Some bytes that may have been written.
typedef struct WrittenRange {
  Load load;
  Term when;
  bool any_byte; // stands for every byte of a long range, through a free variable in the address
} WrittenRange;

typedef struct WrittenRanges {
  VEC(WrittenRange) list;
  Map index;
} WrittenRanges;

// Appends the writes, beginnings and ends since the last calls that saw all escaped memory.
void pending_writes(Encoding *enc, const MemoryNode *memory, MemoryWrites *writes);
// Adds the places that `write` covers, for the paths `when`.
void add_places(Encoding *enc, WrittenRanges *places, const MemoryNode *write, Term when);

// Fills the event's footprint and exposures, and marks what escapes. A pure call only finds them.
void hand_over(Executor *ex, Event *event);
// The locals that `value` points into or is computed from.
typedef VEC(Exposure) Exposures;
void find_locals(Encoding *enc, Value value, Exposures *found);
