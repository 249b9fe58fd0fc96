// The steps of a record. The steps of one symbol form a chain, in which each starts where the last has ended.
#pragma once

#include "validator/result/result.h"
#include "validator/steps/slices.h"

typedef enum StepState { STEP_UNWANTED, STEP_WANTED, STEP_DONE } StepState;

// One pass on one symbol that it changed, or on a function that uses a variable or a declaration that it
// changed.
typedef struct Step {
  RecordedSymbol *symbol;
  Moment moment;
  uint32_t index;
  const char *pass;      // null if unknown
  struct Step *previous; // of the same symbol
  bool is_function;      // with a body before and after
  bool changes_interface;

  StepState state;
  SliceWidth width; // of the slices that gave the result
  FunctionResult result;
} Step;

typedef VEC(Step *) StepList;

typedef struct StepPlan {
  Record *record;
  StepList steps;   // in the pipeline's order
  StepList *chains; // by RecordedSymbol.index
} StepPlan;

StepPlan plan_steps(Arena *arena, Record *record);
// The last step of a symbol before a moment, or null.
Step *step_before(const StepPlan *plan, const RecordedSymbol *symbol, Moment moment);
// The steps that gave the step's callees the attributes on which it may rely.
StepList interface_steps(Arena *arena, const StepPlan *plan, const Step *step);
// Whether the step is one of those that the summary counts: a pass really changed a function.
bool step_counts(const Step *step);
