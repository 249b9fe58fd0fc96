// One of a run's -j slots: a harness process that either fuzzes or minimizes the corpus.
#pragma once

#include "fuzz/campaign/runner.h"
#include "fuzz/campaign/shared_status.h"
#include "support/process/subreaper.h"

typedef VEC(int) Descriptors;

typedef struct HarnessJob {
  const CampaignOptions *options;
  const char *harness;
  SharedStatus *shared; // outlives restarts of the harness
  int shared_descriptor;

  // Of the present process.
  Arena arena;
  SupervisedProcess process;
  double started;
  uint64_t programs_at_start;
  bool minimizing;
  Strings corpus_before;  // when minimizing
  const char *minimized;  // the folder that receives the inputs worth keeping
  Descriptors lent_paths; // open only while the process starts
  char log[16384];        // the end of its output
  size_t log_length;

  uint32_t fruitless_starts; // in a row
  bool finished;
} HarnessJob;

bool job_open(HarnessJob *job, const CampaignOptions *options, const char *harness, Error *error);
void job_close(HarnessJob *job);

bool job_start_fuzzing(HarnessJob *job, uint64_t seed, Error *error);
bool job_start_minimizing(HarnessJob *job, Error *error);
// Reads the harness's output and notices its end. Afterwards the job runs, is finished, or wants a start.
bool job_poll(HarnessJob *job, Error *error);
void job_kill(HarnessJob *job);

static inline bool job_is_running(const HarnessJob *job) {
  return job->process.subreaper != 0;
}
