// The runs of opt that a lit test asks for, and where the module of each comes from.
#pragma once

#include "validator/lit/opt_command.h"
#include "validator/pipeline/pipeline.h"

typedef enum RunStatus {
  LINE_FOLLOWED,
  LINE_SKIPPED,      // it has nothing to validate
  LINE_NOT_FOLLOWED, // it may have
  LINE_CUT_SHORT,    // by an interrupt or a fault of the machine
  LINE_STATUS_COUNT
} RunStatus;

typedef struct OptRun {
  const char *test;
  uint32_t line;     // 0 if the run is not from a RUN line
  const char *text;  // of the line
  const char *label; // tells the run from the test's others, whatever line it moves to
  RunStatus status;
  const char *reason; // why it is not followed; else empty

  OptCommand command;          // as the test spells it
  const char *module;          // the file that opt reads, unless there is a feeder
  const struct OptRun *feeder; // an earlier run whose output opt reads, or null
} OptRun;

typedef VEC(OptRun) OptRuns;

// The opt under test, and what the user adds to each run.
typedef struct TestedOpt {
  Pipeline pipeline; // without passes
  PassCatalog catalog;
} TestedOpt;

bool tested_opt_open(Arena *arena, const Pipeline *pipeline, TestedOpt *tested, Error *error);

// Appends a run for each call of opt, and a skipped one for each line that has none.
void runs_read(Arena *arena, const char *path, const char *text, const PassCatalog *catalog, OptRuns *runs);
// The module that the run optimizes, and how. Fails if a file is unreadable, or a feeder fails.
bool run_prepare(Arena *arena, const OptRun *run, const TestedOpt *tested, IrInput *input, Pipeline *pipeline,
                 Error *error);
const char *run_status_name(RunStatus status);
