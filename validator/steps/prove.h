// Decides the steps of a plan on one pool of workers.
#pragma once

#include "validator/module/validate.h"
#include "validator/steps/plan.h"

// Few steps that take longer than this are ever decided, and in a whole pipeline the others' time adds up.
enum { MANY_STEPS = 1000, TIMEOUT_AMONG_MANY_STEPS_SECONDS = 1 };

// Results of steps by a key, which is 64 hexadecimal digits. It covers both slices up to names and the
// options that bear on a verdict, but neither our version nor the time limit. No result is `incorrect` or was
// cut short.
typedef struct StepCache {
  bool (*find)(void *context, Arena *arena, const char *key, double timeout, FunctionResult *result);
  void (*store)(void *context, const char *key, double timeout, const FunctionResult *result);
  void *context;
} StepCache;

// Of a step that was not tried because of StepOptions.deadline.
#define REASON_PAST_DEADLINE "timeout: the time for the whole run is over"

// All of it is optional.
typedef struct StepOptions {
  const char *wrong_folder; // where the first wrong step of each function is written
  const char *dump_folder;  // where each step that is not `correct` is written, or each of a sample
  uint64_t sample;          // decide only so many steps, chosen at random
  double deadline;          // on clock_now: no proof starts after it. Functions that use groups go first.
  double timeout;           // for a step without a suspicion, instead of step_timeout
  bool steps_only;          // a function that its steps leave undecided is not tried as a whole
  StepCache cache;
  void (*progress)(void *context, size_t done, size_t total);
  void (*report)(void *context,
                 const Step *step); // each step for which step_counts holds, once it is decided
  void *context;
} StepOptions;

// The time limit for one step of the plan.
double step_timeout(const StepPlan *plan, const ValidateOptions *options);
// Decides the steps of the symbols that the options select, and those on which their results rest.
void prove_steps(Arena *arena, const StepPlan *plan, const ValidateOptions *options,
                 const StepOptions *step_options);
