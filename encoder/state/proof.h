// What an attempt at a proof is given, and what it finds.
#pragma once

#include "ir/scenario.h"
#include "support/text.h"

// A proof may pick the source's value for a freeze. These are the picks that it can try. The second also
// merges the source's anonymous constants that are alike and forwards its call slots. The third keeps those
// constants apart.
typedef enum Pick { PICK_AS_TARGET, PICK_OPERAND, PICK_ZERO, PICK_ONES, PICK_COUNT } Pick;

typedef enum LoopTreatment {
  LOOP_UNROLL,
  LOOP_CUT,  // by induction, together with a loop of the other side
  LOOP_SKIP, // only the source has it, and it does nothing
} LoopTreatment;

typedef struct LoopPlan {
  LoopTreatment treatment;
  const IrBlock *cut; // a block that every round passes
  uint32_t peeled;    // rounds that run before it is cut
} LoopPlan;

// How a proof treats loops if it is to hold for every trip count.
typedef struct Induction {
  MAP(const LoopPlan *) plans; // by header
  uint32_t peeled;             // for the other loops, which are cut at their headers
  bool guesses_invariants;     // of the source's loops, which few proofs need
  struct LoopGuesses *guesses; // private to encoder/loops; each attempt improves them
} Induction;

// The two functions are one region of larger ones, in the form that validator/local gives them.
typedef struct Surroundings {
  const IrFunction *target; // the whole of it
  bool has_loops;
  const uint64_t
      *inputs_based_on; // for each scalar that the code before the region gives it: parameter_bit bits
  Map shared_scopes;    // the ids of the alias scopes that other regions use too
} Surroundings;

// For sets of parameters. Late ones share a bit.
static inline uint64_t parameter_bit(uint32_t index) {
  enum { LAST_BIT = 60 };
  return (uint64_t)1 << (index < LAST_BIT ? index : LAST_BIT);
}

// A guess that obligations can rest on. If one fails, the next attempt makes another guess.
typedef struct Conjecture {
  uint32_t refuted; // how many guesses have been
  bool has_rivals;
} Conjecture;

// An attempt that seeks an endless run proves nothing. It only offers scenarios.
typedef enum Seek { SEEK_PROOF, SEEK_ENDLESS_SOURCE, SEEK_ENDLESS_TARGET } Seek;

typedef struct ProofOptions {
  uint32_t source_unroll, target_unroll;
  double deadline;
  Pick pick;
  Seek seeks;
  Induction *induction;             // null unrolls all loops
  const Surroundings *surroundings; // null for whole functions
  // A hint, which may be null. By the target's register: the source's that seems to be the same.
  const IrValue *const *partners;

  // Use every attribute that the target infers for a callee, not just those that nearly always matter.
  bool uses_all_inferred;
  bool reuses_storage;     // !tbaa follows C++'s rule, under which a store may give its bytes a new type
  bool is_whole_program;   // a type test holds only for the vtables that the module lists
  Strings guessed_callees; // an indirect call is split by whether it reaches one of these
  Text *dump;              // gets a readable account of the attempt; may be null
  void *context;
  // Whether calls of this function, which has a visible body, run that body.
  bool (*inlines)(const void *context, const IrFunction *callee);
  const Map *inlined_sites; // further calls to inline, in the source alone
  // Gets each scenario that seems to break the refinement. Returns whether to stop looking.
  // If null, the proof ends at the first sign that the calls differ.
  bool (*accepts)(void *context, const Scenario *scenario);
} ProofOptions;

typedef enum ProofStatus {
  PROOF_FOUND,
  PROOF_FAILED, // some obligation does not follow, which need not mean that it is false
  PROOF_OUT_OF_RESOURCES,
  PROOF_UNSUPPORTED,
} ProofStatus;

// The ways in which a proof says less than it seems to. Instructions are the source's.
typedef struct Caveats {
  bool assumes_no_reuse;         // it was not found under C++'s rule for !tbaa
  const IrInst *blocks_return;   // no run reaches a return, since this is undefined on the way
  const IrInst *pin_conflict[2]; // every run that passes both is undefined
  bool assumes_whole_program;
  bool assumes_untagged_slot; // of a callee without a body, whose slot was forwarded
} Caveats;

typedef struct Proof {
  ProofStatus status;
  const char *reason; // unless found
  const IrInst *inst; // the target's instruction that the reason is about, or null
  bool bounded, vacuous;
  bool target_outlasts;        // the target may still be looping where the source is done
  bool source_outlasts;        // the reverse, in a loop that need not make progress
  bool left_inferred;          // uses_all_inferred would make a difference
  bool has_type_tests;         // is_whole_program would make a difference
  bool met_loops;              // so another Induction might do better
  bool revised;                // a guess about a loop was wrong, so this attempt shows nothing
  bool picked;                 // another Pick might do better
  Strings suspects;            // callees whose bodies might explain the failure
  VEC(uint64_t) suspect_sites; // the source's calls of those that seem to have been inlined
  Strings relies_on;           // functions whose inferred attributes were taken as true
  Strings inlined;
  Caveats caveats;
} Proof;
