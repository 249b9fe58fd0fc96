// One run of a scenario. Source and target run in lockstep, each in a machine of its own, from one
// observable event to the next. There they are compared, and then the outside acts on both alike.
#pragma once

#include "interpreter/memory.h"
#include "ir/match/matching.h"
#include "validator/replay/replay.h"

typedef enum SideId { SOURCE, TARGET, SIDE_COUNT } SideId;

typedef struct Lockstep Lockstep;
typedef struct EffectSummary EffectSummary;
typedef struct PureCallRecord PureCallRecord;
typedef struct TraceRecorder TraceRecorder;

enum { SEVERAL_LIFETIMES = INT32_MAX };

typedef enum EscapeLevel { ESCAPE_NONE, ESCAPE_READ, ESCAPE_WRITE } EscapeLevel;

// What the replay knows about an object. The fields after `kept_borrow` count on the source's object only.
typedef struct ObjectInfo {
  Object *counterpart;              // the other side's counterpart, or null
  bool rematched;                   // it has had another counterpart
  BorrowTag *kept_borrow;           // the borrow tag of a pointer that the outside has kept
  EscapeLevel escape;               // what the outside may do to it between calls
  bool predefined;                  // the module gives its contents
  bool revealed;                    // a pointer to it has left the function
  bool settled;                     // it keeps its counterpart for as long as both live
  bool copied_out;                  // a temporary that LLVM may replace by the destination of its copy
  Extent pointed_at;                // by the pointers in bounds that the outside has supplied
  uint32_t number;                  // as in Provenance; 0 if the scenario does not have it
  uint32_t escaped_at, writable_at; // events, from 1: when it escaped, and its last use as an argument
} ObjectInfo;

// The choices of one run that are not the outside's.
typedef struct Variation {
  Tape tape;               // the source's
  uint64_t target_seed;    // seeds the target's undef and freeze; 0 gives zeros
  bool overrides_failures; // of the source's allocations: only number `failing_allocation` (from 1) fails
  uint32_t failing_allocation;
  bool relocates;           // every object takes a free address, not the scenario's
  bool reuses_addresses;    // a heap allocation takes the place of a freed one where it fits
  uint32_t unwinding_event; // from 1: this callee unwinds, whatever the scenario says
} Variation;

typedef VEC(const Outcome *) OutcomeList;

// Lets a generator fill in the parts of a scenario when the run first needs them.
typedef struct GeneratorHooks {
  const Outcome *(*outcome)(Lockstep *lockstep, SideId side, const IrInst *site, uint32_t nth,
                            const EffectSummary *summary);
  void (*before_access)(Lockstep *lockstep, SideId side, const ConcreteAccess *access);
  void (*before_free)(Lockstep *lockstep, const Scalar *pointer);
  void *context;
} GeneratorHooks;

// What stays the same over all runs for one pair of functions.
typedef struct ReplayPair {
  const IrFunction *functions[SIDE_COUNT];
  const ReplayOptions *options;
  Layouts layouts;
  uint64_t max_steps;
  uint32_t max_events;
  Map uses_by_global; // a cache of private_globals.c
  uint64_t steps_run; // by all runs so far
} ReplayPair;

typedef enum Where {
  AT_EVENT, // the sides do different things
  AT_CALLEE,
  AT_ARGUMENT,
  AT_RESULT,
  AT_MEMORY,
  AT_LIVENESS,
  AT_INVARIANT, // a pin or an invariance that only the target has
  AT_UNDEFINED,
} Where;

typedef struct Difference {
  FailureKind kind;
  Where where;
  const IrInst *insts[SIDE_COUNT]; // where each side stood
  size_t trace_lengths[SIDE_COUNT];
  const char *doing[SIDE_COUNT]; // with a recorder: such as "calls @f"
  const char *detail;
  const IrInst *culprit, *earlier; // in the target
  uint32_t index;                  // AT_ARGUMENT; AT_LIVENESS: 1 if the source has freed it
  Object *object;                  // the source's, with an offset
  uint64_t offset;
  const Origin *group; // the target's, of a pin
  const IrType *type;  // of `values`
  Scalar values[SIDE_COUNT];
  bool at_opaque_call;
} Difference;

typedef struct SideState {
  ConcreteMachine machine;
  uint32_t allocations;
  bool allocation_failed;
} SideState;

// A host fills the fields up to `recorder`.
struct Lockstep {
  Arena *arena;
  ReplayPair *pair;
  const Scenario *scenario;
  Variation variation;
  OutcomeList *shared_outcomes; // the outcome of each call, where several runs must share them; or null
  const GeneratorHooks *hooks;  // or null
  TraceRecorder *recorder;      // or null

  SideState sides[SIDE_COUNT];
  SideId live_sides; // SIDE_COUNT, or TARGET once only the source runs on
  IrType pointer_type;
  uint64_t next_address;
  Map object_by_number, global_by_match, outcome_by_site, local_by_site[SIDE_COUNT];
  VEC(Object *) revealed; // the source's objects that have had a counterpart
  Map source_group, target_group, frozen_values, reading_calls;
  Map source_lifetime; // by a stack object of the target and its lifetime: the source's, when the outside saw
                       // both
  Map entered_frames;  // by side, function and state
  uint32_t source_repeats_at; // the latest event before which the source's recursion came full circle
  bool is_endless;            // the source would go on like that, with nothing new
  VEC(PureCallRecord *) pure_calls;
  uint32_t event_count, call_count, escape_count;
  uint32_t last_clobber, hidden_writes, other_writes; // an event's number; and counts of events
  uint32_t target_nounwind_event; // an event whose callee only the target takes not to unwind
  bool could_reuse;               // Variation.reuses_addresses makes a difference
  size_t checked_pins;
  Exception *out_of_memory[SIDE_COUNT];

  Difference difference;
  const char *abandoned; // the run cannot go on, for this reason
  const char *tainted;   // the run can go on, but no difference would count
  const char *excused;   // a mismatch has been let pass, since the source might have matched
  Strings opaque_callees;
};

static inline ConcreteMachine *machine_of(Lockstep *lockstep, SideId side) {
  return &lockstep->sides[side].machine;
}

static inline SideId other_side(SideId side) {
  return side == SOURCE ? TARGET : SOURCE;
}

static inline uint64_t occurrence_key(Occurrence at) {
  return hash_mix((uintptr_t)at.site, at.nth);
}

static inline uint64_t group_key(const Object *object, uint32_t group) {
  return (uint64_t)object->id << 32 | group;
}

void lockstep_open(Lockstep *lockstep);
ObjectInfo *object_info(Lockstep *lockstep, Object *object);
// The source's object for a number of the scenario; null for a local one that does not exist yet.
Object *lockstep_object(Lockstep *lockstep, uint32_t number);
// The same new object on both sides; returns the source's. An address of 0 takes a free one.
Object *lockstep_share(Lockstep *lockstep, const Object *model);
// Free room that is aligned as asked and no better; 0 if there is none.
uint64_t lockstep_free_address(Lockstep *lockstep, uint64_t size, uint64_t align);
// The scenario's address for a local object, if that is usable; else a free one.
uint64_t lockstep_place(Lockstep *lockstep, SideId side, const Object *model);
// The scenario's outcome for an instruction, or null.
const Outcome *lockstep_outcome(Lockstep *lockstep, SideId side, const IrInst *site, uint32_t nth,
                                const EffectSummary *summary);
const Matching *lockstep_matching(const Lockstep *lockstep);
// The same object in one side's module, or null.
const IrGlobal *lockstep_version(const Lockstep *lockstep, SideId side, const IrGlobal *global);
// Whether a noalias parameter keeps the outside away from the source's object.
bool lockstep_hides(Lockstep *lockstep, Object *object);

// Each keeps the first reason.
void lockstep_abandon(Lockstep *lockstep, const char *reason);
void lockstep_taint(Lockstep *lockstep, const char *reason);
void lockstep_excuse(Lockstep *lockstep, const char *reason);

static inline bool lockstep_is_over(const Lockstep *lockstep) {
  return lockstep->abandoned || lockstep->difference.kind;
}
