// The source at a cut point: it makes the arbitrary state, and records the loop's two events.
#pragma once

#include "encoder/loops/carried.h"
#include "encoder/loops/frame_rule.h"

typedef struct SourceLoop {
  uint64_t key;
  bool must_progress;
  Slots slots;
  Round round;
  PathState at_start;            // of the arbitrary round
  size_t first_read;             // of that round, among the executor's
  uint32_t first_term;           // by id
  uint32_t groups[2], block_end; // the numbers of those that it makes
  const Event *end;              // null if no path goes round
  // By slot.
  const Value *first, *current, *next;
  struct Invariants *invariants; // null unless the proof guesses any
} SourceLoop;

typedef VEC(const SourceLoop *) SourceLoops;

void enter_source_loop(Executor *ex, CutLoop *cut);
void repeat_source_loop(Executor *ex, CutLoop *cut);
const SourceLoops *source_loops(Encoding *enc);
// The loop that an event enters, or null.
const SourceLoop *loop_entered_by(Encoding *enc, const Event *event);
// A value of that type about which nothing is known, as of the event.
Value arbitrary_value(Encoding *enc, const IrType *type, const char *name, uint32_t event);

// Whether a term is the same in every round.
bool is_fixed_in(Encoding *enc, const SourceLoop *loop, Term x);
