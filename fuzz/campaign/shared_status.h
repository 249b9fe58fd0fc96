// The memory that one harness shares with its runner, which writes only the first two fields.
#pragma once

#include "fuzz/campaign/stats.h"

#include <stdatomic.h>

// The environment variable that gives a harness the file descriptor of this memory.
#define SETTING_SHARED_STATUS "VPTRCHECK_BOARD"

enum { SHARED_SIGNATURES = 256 };

typedef struct SharedHits {
  char signature[128];
  _Atomic uint64_t count;
} SharedHits;

typedef struct SharedStatus {
  atomic_bool stop;
  uint64_t most_programs; // 0 for no limit
  _Atomic uint64_t programs, cpu_microseconds;
  _Atomic uint64_t judged, inconclusive; // cases that got an outcome, and those that could not
  char latest_doubt[256];                // why the latest was inconclusive
  _Atomic size_t signature_count;
  SharedHits hits[SHARED_SIGNATURES];
  FeatureSet seen;
  char activity[32];
  Error failure; // valid once the harness has ended
} SharedStatus;
