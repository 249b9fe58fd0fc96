// Runs a pipeline in a child process: an opt program, or the LLVM that we link.
#pragma once

#include "ir/load/load.h"
#include "support/vec.h"

typedef enum OptimizerLog {
  LOG_NOTHING,
  LOG_PASSES,  // each pass as it starts, with the verifier after it: see last_pass_in_log
  LOG_CHANGES, // the module around each pass that changes it: see ChangeLog
  LOG_STEPS,   // a record of every change, in `record_folder`: see toolchain/recording.h
} OptimizerLog;

typedef struct Optimizer {
  const char *opt; // null for the linked LLVM
  const char *passes;
  Strings flags;  // more arguments for `opt`, which must not be null then
  double seconds; // 0 for no limit
  OptimizerLog log;
  Strings logged_functions;           // LOG_CHANGES: only steps that change these; all, if empty
  bool symbolizes;                    // the backtrace of a crash
  bool opaque_pointers;               // opt 14 has to be told
  const char *record_folder, *plugin; // LOG_STEPS; only an opt program needs the plugin
} Optimizer;

typedef enum OptimizerEnd {
  OPTIMIZER_FINISHED,
  OPTIMIZER_CRASHED,
  OPTIMIZER_BROKE_IR,
  OPTIMIZER_TIMED_OUT // or was stopped because we were interrupted
} OptimizerEnd;

typedef struct OptimizerRun {
  OptimizerEnd end;
  const char *ending; // such as "signal 11 (Segmentation fault)"
  IrInput output;     // text in the optimizer's own dialect, if it finished
  const char *log;    // its standard error, which can be huge, and so is mapped from a file
  size_t log_size;
} OptimizerRun;

// Fails if the optimizer cannot start or refuses the pipeline or the input, or if one of our own assertions
// fails in the child. Otherwise release the run. It adjusts `passes` and `opaque_pointers` when the optimizer
// asks for that.
bool optimizer_run(Arena *arena, Optimizer *optimizer, const IrInput *input, OptimizerRun *run, Error *error);
void optimizer_release(OptimizerRun *run);

// The major version, or 0 if the program does not say.
long optimizer_version(Arena *arena, const Optimizer *optimizer);
// The pipeline with default<O2> and its like spelled out; as it is, if no opt can do that.
const char *optimizer_expand(Arena *arena, const Optimizer *optimizer);
