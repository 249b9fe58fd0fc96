// What the HTML page shows, gathered from campaigns, findings, gate runs, validations, lint and stats.
#pragma once

#include "audit/lint/lint.h"
#include "audit/stats.h"
#include "check/answer/answer.h"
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

typedef struct ReportedLint {
  const char *path;
  LintResult result;
} ReportedLint;

typedef struct ReportedGains {
  const char *path;
  BuildStats stats;
} ReportedGains;

typedef struct Report {
  Strings inputs;
  VEC(ProjectAnswer) answers;
  VEC(ReportedValidation) validations;
  VEC(ReportedGate) gates;
  VEC(ReportedCampaign) campaigns;
  VEC(ReportedLint) lints;
  VEC(ReportedGains) gains;
  Findings findings; // one for each signature; their retests tell the releases that they affect
} Report;

// Adds a file, or all that lies below a folder. A path that has nothing to show is an error.
bool report_add(Arena *arena, Report *report, const char *path, Error *error);
// Replays each finding on the compilers of its kind. Nothing is written to the findings' folders.
bool report_try_releases(Arena *arena, Report *report, const Strings *clangs, const Strings *opts,
                         Error *error);
