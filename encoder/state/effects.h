// The semantics of an instruction says what happens: this must hold, this is allocated, this call is seen
// from outside. What that means for a proof depends on the side, so it is left to a table of functions, an
// effect handler. refine/source.c and refine/target.c are the two handlers.
#pragma once

#include "encoder/solver/search.h"
#include "encoder/state/frame.h"

typedef struct AllocationRequest {
  bool on_heap;
  Term size;
  uint64_t align;
  uint32_t family;  // of a heap block
  Term asked_align; // of a heap block whose alignment is not a constant
} AllocationRequest;

struct EffectHandler {
  const char *name;
  // Whether the run stands for every outcome of what the IR leaves open, such as undef, or may pick one.
  bool covers_all_choices;

  // Conditions for defined behaviour.
  void (*require)(Executor *ex, Constraint condition, const char *claim);
  // Bytes that are in bounds are said to be dereferenceable, on the paths `when`.
  void (*dereferenceable)(Executor *ex, Pointer at, Term size, Term when, bool lasting);
  void (*pin)(Executor *ex, Pin *pin, bool is_repeated);
  // A promise that proofs do not use, such as inrange. Returns those of `paths` on which it is unfounded.
  Term (*declare)(Executor *ex, uint64_t promise, Term paths);

  // Objects and values.
  const Value *(*argument)(Executor *ex, uint32_t index);
  Block *(*global)(Executor *ex, const IrGlobal *global);
  // Carries out the current load or store if `at` is in a variable that a pass has rewritten.
  bool (*access_field)(Executor *ex, Pointer at, const Value **loaded);
  const IrGlobal *(*global_behind)(const Block *block); // null for any other block
  Block *(*allocate)(Executor *ex, AllocationRequest allocation, Term *group);
  Term (*regroup)(Executor *ex, bool is_launder);
  Term (*frozen_bits)(Executor *ex, Value value);
  Term (*compiler_query)(Executor *ex, Term subject);
  // Both may put a provably equal term in the place of the one that they get.
  Value (*value)(Executor *ex, Value value);
  void (*write)(Executor *ex, MemoryNode *write);

  // Calls.
  bool (*inlines)(Executor *ex, const IrFunction *callee);
  // Adds the attributes of an opaque callee that both modules define. Returns false for any other.
  bool (*inferred_attributes)(Executor *ex, IrAttributes *summary, const IrFunction *callee);
  void (*inlined_call)(Executor *ex, const CallTarget *call);
  void (*library_call)(Executor *ex, const CallTarget *call); // one that is not matched by its attributes

  void (*event)(Executor *ex, const Event *event, CallExits *exits);

  // A handler may leave these null.
  void (*expect)(Executor *ex, Term symbols,
                 Term like); // a condition will make these symbols equal to `like`
  void (*pure_call)(Executor *ex, PureCall *call);
  // Just before a call becomes an event. Returns whether it has dealt with the call instead.
  bool (*unknown_call)(Executor *ex, const CallTarget *call, CallExits *exits);
  void (*enter_function)(Executor *ex);
  void (*enter_block)(Executor *ex);
  void (*next_round)(Executor *ex, Arrivals *at_header); // may drop paths
  void (*cut_off)(Executor *ex);                         // the current paths are past the bound
};

#define NOTIFY(ex, effect, ...) ((ex)->effects->effect ? (ex)->effects->effect(__VA_ARGS__) : (void)0)

// Watches a run for what a function's attributes may rule out.
struct EffectMonitor {
  void (*access)(Executor *ex, Pointer at, Term size, bool writes);
  void (*capture)(Executor *ex, Value value, uint8_t parts); // IrCapture bits
  void (*call)(Executor *ex, const CallTarget *call);
  void (*call_unwinds)(Executor *ex, Term paths); // the latest one
  void (*observable_access)(Executor *ex, const IrInst *inst);
  void (*returns)(Executor *ex, const Value *result);
};

#define REPORT(ex, effect, ...) ((ex)->monitor ? (ex)->monitor->effect((ex), __VA_ARGS__) : (void)0)

// One execution of a loop that is not unrolled.
typedef struct CutLoop {
  const IrBlock *header;
  LoopPlan plan;
  uint64_t key; // the same in every attempt
  bool must_progress;
  void *state; // the cutter's
} CutLoop;

// Gets the paths that reach a loop's cut point, once its phis are set. encoder/loops has the two cutters.
struct LoopCutter {
  LoopPlan (*plan)(Executor *ex, const IrBlock *header);
  void (*enter)(Executor *ex, CutLoop *loop);
  void (*repeat)(Executor *ex, CutLoop *loop); // these paths end here
  void (*finish)(Executor *ex);                // after the run; may be null
};
