// Runs a campaign: re-tests old findings, starts and supervises the harness processes, keeps the corpus
// small and the statistics current, and shows the status line. It knows nothing of what is fuzzed.
#pragma once

#include "fuzz/campaign/retest.h"
#include "fuzz/campaign/stats.h"

#include <stdio.h>

typedef struct CampaignOptions {
  const char *target;   // "cxx" or "ir"; the harness is vptrcheck-fuzz-TARGET
  const char *compiler; // the version of what is under test; a new one has old findings re-tested
  ReplayTools tools;
  Strings environment;     // NAME=VALUE settings for the harness
  Strings libfuzzer_flags; // these override ours

  const char *folder;
  double seconds;        // 0 for no limit
  uint64_t runs;         // inputs for each harness; 0 for no limit
  uint64_t seed, jobs;   // a seed of 0 is drawn at random
  uint64_t corpus_limit; // inputs; a larger corpus is minimized, then trimmed
  bool minimize;         // minimize the corpus first, whatever its size
  uint64_t stop_after;   // new findings; 0 for no limit
  Strings known;         // signatures that do not count as failures
  FILE *log;             // for the status line and events
} CampaignOptions;

typedef struct CampaignResult {
  Stats stats;
  // The target's findings in the folder, whoever stored them.
  Findings failing; // not known, and not shown to be fixed in this compiler
  Findings known, fixed;
  bool interrupted;
  const char *futility; // why this run says nothing about the compiler, or null
} CampaignResult;

// Handles SIGINT, SIGTERM and SIGHUP while it runs: the first stops the campaign cleanly, a second at once.
// Any other interrupt that the command catches stops it cleanly too.
bool campaign_run(Arena *arena, const CampaignOptions *options, CampaignResult *result, Error *error);
