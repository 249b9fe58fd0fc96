// What the HTML page shows, gathered from campaigns, findings, gate runs, baselines and validations.
#pragma once

#include "fuzz/campaign/stats.h"
#include "gate/gate.h"

typedef struct ReportedValidation {
  const char *path;
  Validation validation;
} ReportedValidation;

typedef struct ReportedGate {
  const char *path;
  GateRun run;
} ReportedGate;

typedef struct ReportedCampaign {
  const char *path;
  const Stats *stats;
} ReportedCampaign;

typedef struct Report {
  Strings inputs;
  VEC(ReportedValidation) validations;
  VEC(ReportedGate) gates;
  VEC(ReportedCampaign) campaigns;
  Findings findings; // one for each signature; their retests tell the releases that they affect
} Report;

// Adds a file, or all that lies below a folder. A path that has nothing to show is an error.
bool report_add(Arena *arena, Report *report, const char *path, Error *error);
// Replays each finding on the compilers of its kind. Nothing is written to the findings' folders.
bool report_try_releases(Arena *arena, Report *report, const Strings *clangs, const Strings *opts,
                         Error *error);
