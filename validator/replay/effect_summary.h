// What an unknown callee may do, going by its attributes and by those of the calls that enclose it: its
// effect summary.
#pragma once

#include "validator/replay/lockstep.h"

typedef struct ArgumentEffects {
  IrValueAttributes attributes;
  Object *object; // that a pointer points into, on the side that was asked; or null
  const Origin *origins[SIDE_COUNT];
  bool reads, writes, frees;
  EscapeLevel keeps; // what it can do with the pointer after the call
  bool returnable;   // the result may be based on it
} ArgumentEffects;

struct EffectSummary {
  uint32_t flags;    // IrFunctionFlag bits
  uint8_t forbidden; // IrEffect bits
  bool library;      // LLVM knows it by name
  bool has_body;     // in either module; its attributes may have been inferred from that
  bool scoped;       // alias metadata may keep it from some memory
  bool returns_pointer;
  IrValueAttributes result;
  uint32_t argument_count;
  ArgumentEffects *arguments;
};

// For the call at which one side has stopped.
EffectSummary summarize_call(Lockstep *lockstep, SideId side);
// Leaves `source` with only what both allow. The calls have the same number of arguments.
void summary_intersect(EffectSummary *source, const EffectSummary *target);
// An attribute of the target that the source's callee may break, or null. Unwinding and returning do not
// count.
const char *summary_broken_attribute(const EffectSummary *source, const EffectSummary *target);

static inline bool summary_allows(const EffectSummary *summary, uint8_t effects) {
  return (summary->forbidden & effects) != effects;
}

// Such a call is not observable.
static inline bool summary_is_pure(const EffectSummary *summary) {
  return (summary->flags & IR_NOUNWIND) && (summary->flags & IR_WILLRETURN) &&
         !(summary->flags & IR_NORETURN) && !summary_allows(summary, IR_WRITES);
}
