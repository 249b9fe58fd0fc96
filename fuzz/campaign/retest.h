// Replays stored findings on a compiler under test, by running their repro.sh.
#pragma once

#include "fuzz/campaign/finding.h"

// repro.sh gets these as CXX and OPT (null leaves it its default), and this program as VPTRCHECK.
typedef struct ReplayTools {
  const char *cc, *opt;
  double seconds; // 0 for the default of five minutes
} ReplayTools;

typedef struct FindingReplay {
  RetestOutcome outcome;
  const char *log;     // what repro.sh printed
  const char *command; // a shell command that repeats the replay
} FindingReplay;

// Returns false only if the script could not be started, or met a fault of the machine.
bool finding_replay(Arena *arena, const Finding *finding, const ReplayTools *tools, FindingReplay *replay,
                    Error *error);

// What is on record for this compiler: a retest, or else the discovery itself. False if nothing is.
bool finding_outcome_on(const Finding *finding, const char *compiler, RetestOutcome *outcome);
// Adds the outcome to the finding's folder.
bool finding_record_retest(const Finding *finding, const Retest *retest, Error *error);

const char *replay_outcome_name(RetestOutcome outcome); // "good", "bad" or "cannot-tell"
// Part of finding_load.
bool finding_load_retests(Arena *arena, Finding *finding, Error *error);
