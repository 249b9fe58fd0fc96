// Records the trace of a run, in words, for a counterexample. If the run has no recorder, each of these does
// nothing.
#pragma once

#include "support/text.h"
#include "validator/replay/decode.h"

typedef struct RecordedStep {
  const IrInst *inst;
  const char *value, *group;
  bool inlined; // inside a call
} RecordedStep;

struct TraceRecorder {
  Arena *arena;          // of the counterexample
  Map names;             // of the source's objects
  VEC(Object *) objects; // that have a letter, in order
  Map outside_groups;
  Map functions; // a number for each address that is called and is no function of the module
  VEC(RecordedStep) steps[SIDE_COUNT];
  Strings inputs, environment;
  size_t lines_before_difference; // the lines of `environment` before the first difference
  const char *callee;             // the subject of the next lines of `environment`
};

void record_step(Lockstep *lockstep, SideId side, const IrInst *inst, const Scalar *result);
void record_argument(Lockstep *lockstep, const IrValue *parameter, const Scalar *value);
void record_memory(Lockstep *lockstep, const Patches *patches);
void record_difference(Lockstep *lockstep);
void record_failed_allocation(Lockstep *lockstep, SideId side);
void record_exception(Lockstep *lockstep, Object *object);

// The others are about the callee of the latest record_call.
void record_call(Lockstep *lockstep, SideId side);
void record_writes(Lockstep *lockstep, const Patches *patches);
void record_free(Lockstep *lockstep, Object *object);
void record_return(Lockstep *lockstep, SideId side, const IrType *type, const Scalar *value);
void record_unwinding(Lockstep *lockstep, const Outcome *outcome);
void record_divergence(Lockstep *lockstep);
