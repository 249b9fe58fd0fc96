// One symbolic run of a function, over all its paths at once. It does not know whether it runs the source or
// the target: all that depends on that goes through its EffectHandler.
#pragma once

#include "encoder/solver/search.h"
#include "encoder/state/symbols.h"

typedef struct Access Access;
typedef struct Block Block;
typedef struct EffectHandler EffectHandler;
typedef struct EffectMonitor EffectMonitor;
typedef struct Event Event;
typedef struct Frame Frame;
typedef struct LoopCutter LoopCutter;
typedef struct MemoryNode MemoryNode;
typedef struct Pin Pin;
typedef struct PureCall PureCall;

typedef VEC(Block *) Blocks;
typedef VEC(const MemoryNode *) MemoryWrites;

// Where an execution is, for all the paths that `guard` covers.
typedef struct PathState {
  Term guard;
  const MemoryNode *memory;
  // Indices of events, 0 for none: the last one, the last that might never have returned, and the last
  // that might have written anywhere.
  Term last, clock, epoch;
} PathState;

// An execution of an instruction that a scenario may have to name.
typedef struct Execution {
  const IrInst *inst;
  Term guard;
  Block *block;        // what it allocated
  uint32_t group;      // the group that it made
  const Event *event;  // if it recorded one
  const Value *result; // if the IR does not determine it
} Execution;

// A condition for defined behaviour that an instruction of the source has stated.
typedef struct Requirement {
  const IrInst *inst;
  size_t facts;  // how many there were afterwards
  bool is_unmet; // on all its paths
} Requirement;

typedef struct TimedWrite {
  const MemoryNode *node;
  const IrInst *inst;
  Term clock;
} TimedWrite;

typedef struct ScalarRead {
  const IrType *type;
  Term block, address;
  uint64_t align;
  PathState state;
  const Access *access; // may be null
} ScalarRead;

// How far a run follows loops and recursion.
typedef struct Unrolling {
  uint32_t rounds, recursion;
  uint64_t free_steps;   // for iterations whose exit tests are all decided, which do not count as rounds
  bool runs_a_last_test; // after the last round, a loop that tests at its top may still be left
} Unrolling;

// Paths that went past the bound at one place.
typedef struct CutOff {
  Term paths;
  const IrBlock *block;
} CutOff;

typedef struct Executor {
  Encoding *enc;
  Terms *t;
  Arena *arena;
  const EffectHandler *effects;
  const EffectMonitor *monitor; // may be null
  const LoopCutter *cutter;     // null unrolls all loops
  Unrolling unrolling;
  bool must_progress; // a run may be assumed not to loop for ever without a side effect

  const IrFunction *function;
  const Value **arguments;
  PathState state;
  Frame *frame;
  const IrInst *inst;
  uint64_t steps, free_steps; // instructions run, and those in iterations that did not count
  uint32_t frame_count;
  uint32_t loop_entered; // the event of the innermost cut loop that is running, or 0
  uint32_t cuts_passed;
  bool has_cut_loops;
  uint32_t allocation_part; // tells apart the blocks that one instruction allocates
  Term cut;                 // the paths on which a loop or a recursion was cut off
  Term early_cut;           // and those on which that came before any call that may not return

  // What the run has done so far.
  VEC(Execution) executions;
  VEC(Requirement) requirements;
  VEC(TimedWrite) writes; // to memory that was there at the entry
  VEC(Access *) accesses;
  VEC(ScalarRead) reads; // kept only if loops are cut
  VEC(Pin *) pins;
  VEC(CutOff) cut_offs;
  Constraints claims; // see ir/claims.h
  VEC(PureCall *) pure_calls;

  // Each of these is private to the file that defines it.
  struct AttributeCheckers *checkers;       // refine/function_attributes.c
  struct ReturnedCalls *returned_calls;     // calls/repeated_calls.c
  struct BlockUses *block_uses;             // memory/blocks.c
  struct ScopeCounts *scopes;               // memory/aliasing.c
  struct InvariantRanges *invariant_ranges; // semantics/assumptions.c
  struct ChoiceCounts *choices;             // semantics/choices.c
  struct KnownValues *known_values;         // semantics/operands.c
} Executor;

// Behaviour is undefined unless `condition` holds here. The claim says so of the target.
void require(Executor *ex, Term condition, const char *claim);
void require_defined(Executor *ex, Value value, const char *claim);
// Where the run must allow for every value of the undef bits in `value`. Never, if it may pick one.
Term may_be_undef(Executor *ex, Value value);
// Narrows the paths that the run is on. Returns whether any is left.
bool narrow(Executor *ex, Term condition);
Execution *record_execution(Executor *ex);
// The largest index that a term for an event can take.
uint32_t latest_event(Encoding *enc, Term index);
