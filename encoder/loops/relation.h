// Each slot of the target is guessed to be some function of the source's state. The target goes on with that
// function's value, which is sound if its own value refines it at both of the loop's events.
#pragma once

#include "encoder/loops/source_loops.h"
#include "encoder/memory/history.h"

typedef enum RelationKind {
  RELATION_FREE,    // nothing is known
  RELATION_SLOT,    // it is a slot of the source
  RELATION_RESIZED, // it is a slot of the source, extended or truncated
  RELATION_FIXED,   // it never changes
  RELATION_LINEAR,  // it moves in proportion to a slot of the source
  RELATION_CELL,    // it is what the source has in memory at one place
} RelationKind;

typedef struct SlotRelation {
  RelationKind kind;
  const IrType *type;
  size_t slot;   // of the source
  Value first;   // the target's value when it enters the loop
  int64_t scale; // RELATION_LINEAR
  bool is_signed;
  Load cell;
  uint64_t parameters; // that the target's pointer may be based on, though the related one is not
} SlotRelation;

typedef enum LoopMoment { AT_FIRST, AT_CURRENT, AT_NEXT } LoopMoment;

// The first candidate that has not been refuted. The target enters on `paths`.
SlotRelation guess_relation(Executor *ex, const SourceLoop *loop, const Slot *slot, Value first, Term paths,
                            Conjecture *conjecture);
// Whether the source's value also goes on elsewhere in the target, so that its undef is not this slot's to
// fix.
bool shares_source_value(const SourceLoop *loop, const SlotRelation *relations, size_t count, size_t slot);
// For any kind but RELATION_FREE.
Value related_value(Executor *ex, const SourceLoop *loop, const SlotRelation *relation, LoopMoment moment);
