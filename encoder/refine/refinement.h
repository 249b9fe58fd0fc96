// The two runs that a proof compares. Only this folder knows which of them is running.
//
// The source runs first. Whatever would be undefined in it becomes a *fact*, and each observable call or exit
// an *event* with symbolic outputs. The target then runs in the same way, but whatever would be undefined in
// it becomes an *obligation*, and each of its events takes its outputs from the source's event at the same
// place in the order. The proof is that the facts imply every obligation.
#pragma once

#include "encoder/solver/search.h"
#include "encoder/state/frame.h"

typedef enum Side { SIDE_SOURCE, SIDE_TARGET } Side;

typedef struct Refinement {
  Executor runs[2]; // by Side
  Search *search;
  Map parameters_behind; // for the block of a pointer that a loop carries: a bit for each that it may be
                         // based on
  Map picked_after;      // for the bits that a freeze of the source picks: how many events came before

  // Each of these is private to the file that defines it.
  struct UnobservedCalls *unobserved;   // call_sites.c
  struct FactIndex *fact_index;         // discharge.c
  struct GlobalBlocks *globals;         // globals.c
  struct ObjectMatching *objects;       // objects.c
  struct Placement *placement;          // placement.c
  struct Precedents *precedents;        // precedents.c
  struct SourceRecord *source_record;   // source.c
  struct SourceObjects *source_objects; // source_objects.c
  struct Sweeper *sweeper;              // sweeping.c
  // And these last for one run of the target.
  struct PairedCalls *paired_calls; // pure_matching.c
} Refinement;

static inline Executor *source_of(const Encoding *enc) {
  return &enc->refinement->runs[SIDE_SOURCE];
}

static inline Executor *target_of(const Encoding *enc) {
  return &enc->refinement->runs[SIDE_TARGET];
}

static inline Side side_of(const Executor *ex) {
  return ex == target_of(ex->enc) ? SIDE_TARGET : SIDE_SOURCE;
}

// The source's register that seems to be the target's, or null.
static inline const IrValue *partner_of(const Executor *ex, const IrValue *reg) {
  return ex->enc->options->partners && !ex->frame->parent ? ex->enc->options->partners[reg->index] : NULL;
}

// The target as its module has it, also if only a region of it runs.
static inline const IrFunction *whole_target(const Encoding *enc) {
  return enc->options->surroundings ? enc->options->surroundings->target : target_of(enc)->function;
}

// Whether the runs leave out parts of the function, which they meet only at cut points.
static inline bool is_piecewise(const Encoding *enc) {
  return enc->options->surroundings || source_of(enc)->has_cut_loops;
}

// Runs both sides, which leaves the facts and the obligations. It stops early if a guess about a loop has
// been revised. `cutters` is null, or one for each side.
void encode_refinement(Encoding *enc, Search *search, const IrFunction *source, const IrFunction *target,
                       const LoopCutter *cutters);
