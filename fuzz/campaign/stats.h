// Statistics of a campaign. Each run writes only its own file under CAMPAIGN/runs; stats.json is their sum,
// which any run may rewrite. See docs/formats.md.
#pragma once

#include "support/error.h"
#include "support/vec.h"

#include <stdint.h>

enum { FEATURE_COUNT = 1 << 16 };

typedef struct FeatureSet {
  uint8_t bits[FEATURE_COUNT / 8];
} FeatureSet;

typedef struct StatsSample {
  int64_t time; // Unix time
  uint64_t programs, features, findings;
} StatsSample;

typedef struct SignatureHits {
  const char *signature;
  uint64_t count;
} SignatureHits;

typedef struct Stats {
  const char *target, *compiler; // of the latest run
  uint64_t programs;
  uint64_t inconclusive; // of the programs
  double seconds;        // wall time, summed over runs
  double cpu_seconds;
  uint64_t features, findings, corpus;
  FeatureSet seen;
  VEC(SignatureHits) hits; // how often each cause was met
  VEC(StatsSample) series; // in order of time; no figure in it ever falls
} Stats;

bool path_is_campaign(const char *path);
// Sums the runs of a campaign as they are now, finished or not. Without any, it reads stats.json.
bool stats_load(Arena *arena, const char *campaign, Stats *stats, Error *error);
// Adds `other` to `total`: counts add up, features unite, and the series interleave.
void stats_merge(Arena *arena, Stats *total, const Stats *other);

void stats_add_hits(Arena *arena, Stats *stats, const char *signature, uint64_t count);
// Appends a sample of the present figures, and thins the series when it grows long.
void stats_sample(Arena *arena, Stats *stats, int64_t time);
void stats_add_features(Stats *stats, const FeatureSet *features);

bool stats_read(Arena *arena, const char *path, Stats *stats, Error *error);
bool stats_write(const char *path, const Stats *stats, Error *error);
