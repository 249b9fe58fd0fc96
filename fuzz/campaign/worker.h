// The harness's side of a campaign. A harness opens one Worker, and for each input calls worker_begin, then
// worker_feature and worker_report as needed. Counts go through memory shared with the runner, so they
// survive a kill.
//
// A harness started by hand has no runner. If VPTRCHECK_OUT names a campaign folder, findings are stored
// there; if not, worker_report prints the finding and returns false, and the harness should abort, so that
// libFuzzer keeps the input. Signatures that are lines of the file HARNESS.known, beside the harness, count
// as known.
#pragma once

#include "fuzz/campaign/finding.h"
#include "fuzz/campaign/stats.h"

typedef struct Worker Worker;

// `counters` is the harness's array of FEATURE_COUNT bytes in the section __libfuzzer_extra_counters.
Worker *worker_open(Arena *arena, uint8_t *counters, Error *error);
void worker_close(Worker *worker);

const char *worker_campaign(const Worker *worker); // the campaign folder, or null
const char *worker_scratch(const Worker *worker);  // a private folder, removed when the harness ends
// The value of the environment variable, or `fallback` if it is unset or empty.
const char *worker_setting(const char *name, const char *fallback);

// Counts one program. Returns false when the campaign is over: the harness should then _exit(0).
bool worker_begin(Worker *worker);
// True while libFuzzer only measures the corpus, to minimize it. Failures need no triage then.
bool worker_minimizing(const Worker *worker);
// True once the run should end. Long work, such as a reduction, should then store what it has.
bool worker_stopping(const Worker *worker);
// Shows a word such as "reducing" in the status line; null for plain fuzzing.
void worker_activity(Worker *worker, const char *activity);

// Each case that does not fail ends in one of these. A failure counts once it is put down to a finding.
void worker_judged(Worker *worker, uint64_t cases);
void worker_inconclusive(Worker *worker, uint64_t cases, const char *why);

// Tells libFuzzer, and the statistics, that the current input has the feature with this hash.
void worker_feature(Worker *worker, uint64_t hash);

// Whether any process of the campaign has stored this signature.
bool worker_knows(const Worker *worker, const char *signature);
// Counts one more encounter with a cause. If no finding has that signature, the case is inconclusive.
void worker_hit(Worker *worker, const char *signature);
// Counts a hit, and stores the finding unless its signature is known. On false, see worker_fail.
bool worker_report(Worker *worker, const Finding *finding, Error *error);
// Ends the run with this message and exit code 2. Returns false if there is no runner to tell; it has then
// printed the message. The harness should end either way: by _exit(2) on true, by abort() on false.
bool worker_fail(Worker *worker, const Error *error);
