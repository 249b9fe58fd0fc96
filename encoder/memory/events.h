// What the outside can observe: calls, volatile and ordered accesses, and leaving the function. A proof
// by induction also makes an event of the cut point of each loop.
#pragma once

#include "encoder/state/executor.h"

typedef enum EventKind {
  EVENT_ENTRY,
  EVENT_CALL,
  EVENT_ACCESS,
  EVENT_LOOP,
  EVENT_RETURN,
  EVENT_UNWIND
} EventKind;

// One scalar that is handed over, or some bytes of a byval argument.
typedef struct EventOperand {
  Value value;
  bool is_pointer, is_bytes;
  const IrValueAttributes *summary;
} EventOperand;

typedef VEC(EventOperand) EventOperands;

// A block that the callee gets through an argument.
typedef struct ArgumentAccess {
  Term block, when;
  bool writes, kills; // with `kills`, what it writes is poison afterwards
} ArgumentAccess;

// A local that the outside sees for the first time, so that all of it must match.
typedef struct Exposure {
  Block *block;
  Term when;
} Exposure;

struct Event {
  EventKind kind;
  uint32_t index; // only the source's events are numbered and kept
  const IrInst *inst;
  PathState state;           // just before
  uint64_t signature;        // events with different signatures never match
  Term callee;               // its address
  const Block *callee_block; // of a direct call
  const IrFunction *function;
  uint64_t site; // see call_site
  EventOperands operands;
  const IrAttributes *summary; // all that is known of the callee's behaviour

  bool sees_anywhere, writes_anywhere; // all memory that has escaped, not just the footprint
  VEC(ArgumentAccess) footprint;
  VEC(Exposure) exposures;
  Blocks out_of_reach; // by the word of a tail call
  // A pure call sees memory as an event would, but is not observed and lets nothing escape. Its index is one
  // more than that of the last event.
  bool is_pure;
  Blocks told; // the locals whose addresses a pure call gets to know
  const Value *result;
  Term unwinds;
  Value exception;
  Block *fresh; // behind a noalias result
  VEC(const Event *) successors;
};

void events_init(Encoding *enc);
uint32_t event_count(Encoding *enc);
Event *event_at(Encoding *enc, uint64_t index);
void append_event(Encoding *enc, Event *event);

// An event of the current instruction, with no operands and no effect on memory.
Event event_here(Executor *ex, EventKind kind);
void add_operands(Executor *ex, Event *event, const IrType *type, const Value *values,
                  const IrValueAttributes *summary);

// Where a local has escaped by the time of the event.
Term escaped_for(Encoding *enc, const Event *event, const Block *local);
// Each takes a leaf of a block term.
Term event_may_access(Encoding *enc, const Event *event, Term block);
Term event_may_write(Encoding *enc, const Event *event, Term block);
Term event_may_free(Encoding *enc, const Event *event, Term block);
// Whether all that the callee may write there is poison afterwards, by dead_on_return.
Term event_only_kills(Encoding *enc, const Event *event, Term block);
// Whether one may write what the other accesses.
Term events_may_share(Encoding *enc, const Event *x, const Event *y);
