// A run's own statistics file under CAMPAIGN/runs. A run takes over the file of an earlier one by renaming
// it, which only one taker can do, so there are never more files than runs that overlapped.
#pragma once

#include "fuzz/campaign/job.h"

typedef struct RunStats {
  const CampaignOptions *options;
  const char *path;
  Arena *arena;
  Stats own; // what was taken over; only its series grows
  double started;
} RunStats;

bool run_stats_open(Arena *arena, const CampaignOptions *options, RunStats *run_stats, Error *error);
// Records what the jobs have done so far, and rewrites stats.json. `total` is the whole campaign's.
bool run_stats_update(RunStats *run_stats, const HarnessJob *jobs, size_t job_count, Arena *arena,
                      Stats *total, Error *error);
// Offers the file to later runs.
void run_stats_close(RunStats *run_stats);
