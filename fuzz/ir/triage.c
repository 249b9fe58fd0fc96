// Failures are sorted by symptom (pass and kind), then into buckets by the constructs in the module. A bug
// that needs fewer or other constructs than a known one soon lands in a bucket where the known one cannot be.
// The first failure of a symptom is always reduced, the first of a bucket nearly always, and later ones ever
// more rarely.
#include "fuzz/ir/triage.h"

#include "toolchain/pipeline_text.h"

#include <assert.h>
#include <stdio.h>

// Scenarios for each function while reducing: enough that a smaller case does not lose the failure by chance.
enum { TRIAGE_RUNS = 24, THOROUGH_RUNS = 200 };
// The share of all tests that triage may have used, as a percentage, for each step still to be taken.
enum { SHARE_FOR_NEW_BUCKET = 35, SHARE_FOR_BLAME = 25, SHARE_FOR_OLD_BUCKET = 12 };

typedef struct Bucket {
  uint64_t failures;
  uint64_t reductions;   // of a symptom, only those since its last new finding
  const char *signature; // of the latest failure that was reduced
} Bucket;

static Bucket *find_bucket(IrTriage *triage, uint64_t key) {
  Bucket *bucket = (Bucket *)(uintptr_t)map_get(&triage->buckets, key);
  if (!bucket)
    map_put(triage->arena, &triage->buckets, key, (uintptr_t)(bucket = NEW(triage->arena, Bucket)));
  return bucket;
}

static bool affordable(const IrTriage *triage, const Session *session, uint64_t share) {
  return triage->tests * 100 <= session->tests * share;
}

// Returns false if the failure does not show again.
static bool reproduce(Session *session, IrFailure *failure) {
  if (failure->result.stage == STAGE_PROVING && failure_is_wrong_code(&failure->result)) {
    IrFailure quicker = *failure;
    quicker.runs = THOROUGH_RUNS;
    quicker.result.stage = STAGE_INTERPRETING;
    if (failure_recurs(session, &quicker, failure->module, failure->pipeline)) *failure = quicker;
  }
  return failure_recurs(session, failure, failure->module, failure->pipeline);
}

static void reduce_and_blame(Session *session, Arena *arena, IrFailure *failure) {
  failure_reduce(session, arena, failure);
  if (!failure->isolated) {
    failure_blame(session, arena, failure); // the smaller case may fail in another pass, or in one pass alone
    if (failure->isolated) failure_reduce(session, arena, failure);
  }
  if (!session->pipeline) failure_blame_library(session, failure);
}

// Sets the signature, unless the failure does not recur. Returns whether it is a new finding.
static bool investigate(Session *session, Arena *arena, IrFailure *failure, Finding *finding) {
  if (!reproduce(session, failure)) return false;
  IrFailure whole = *failure;
  reduce_and_blame(session, arena, failure);
  if (failure_is_wrong_code(&failure->result) &&
      !worker_knows(session->worker, failure_signature(arena, failure))) {
    // A difference on rare inputs is easily missed, which leaves needless constructs and so a wrong
    // signature.
    failure->runs = THOROUGH_RUNS;
    reduce_and_blame(session, arena, failure);
  }
  // A reduction that was cut short would also give a wrong signature.
  if (worker_stopping(session->worker) && failure_is_wrong_code(&failure->result)) return false;
  assert(failure->pass); // the signature starts with it
  finding->signature = failure_signature(arena, failure);
  if (worker_knows(session->worker, finding->signature)) return false;
  if (failure_to_finding(session, arena, failure, finding)) return true;
  // On a busy machine, a reduction may have taken a slow run for the hang.
  if (whole.result.hung && failure_to_finding(session, arena, &whole, finding)) return true;
  finding->signature = arena_printf(arena, "unconfirmed-%s", finding->signature);
  fprintf(stderr, "vptrcheck: %s, under %s:\n%s", finding->signature, failure->pipeline, failure->module);
  return false;
}

// A bucket has one more failure reduced each time that its count has doubled (exponential backoff). A symptom
// with n failures gets at most the square root of n reductions that find nothing new.
static bool is_due(const IrTriage *triage, const Session *session, const Bucket *symptom,
                   const Bucket *bucket) {
  if (symptom->failures == 1) return true;
  if (symptom->reductions * symptom->reductions >= symptom->failures ||
      bucket->failures >> bucket->reductions == 0)
    return false;
  return affordable(triage, session, bucket->reductions ? SHARE_FOR_OLD_BUCKET : SHARE_FOR_NEW_BUCKET);
}

static bool consider(IrTriage *triage, Session *session, Arena *arena, IrFailure *failure, Error *error) {
  bool blame_is_free = pipeline_only_pass(arena, failure->pipeline);
  if (!blame_is_free && failure_is_wrong_code(&failure->result) &&
      !affordable(triage, session, SHARE_FOR_BLAME))
    return true;
  failure_blame(session, arena, failure);

  uint64_t key = hash_mix(hash_mix(hash_string(failure->pass), failure->result.kind), failure->result.end);
  Bucket *symptom = find_bucket(triage, key),
         *bucket = find_bucket(triage, hash_mix(key, module_triggers(failure->module)));
  symptom->failures++;
  bucket->failures++;
  if (is_due(triage, session, symptom, bucket)) {
    Finding finding = {0};
    bool is_new = investigate(session, arena, failure, &finding);
    symptom->reductions = is_new ? 0 : symptom->reductions + 1;
    bucket->reductions++;
    if (finding.signature)
      symptom->signature = bucket->signature = arena_strdup(triage->arena, finding.signature);
    if (is_new) return worker_report(session->worker, &finding, error);
  }
  const char *likely = bucket->signature ? bucket->signature : symptom->signature;
  if (likely) worker_hit(session->worker, likely);
  return true;
}

bool triage_failure(IrTriage *triage, Session *session, Arena *scratch, IrFailure failure, Error *error) {
  uint64_t start = session->tests;
  failure.runs = TRIAGE_RUNS;
  worker_activity(session->worker, "reducing");
  bool ok = consider(triage, session, scratch, &failure, error);
  worker_activity(session->worker, NULL);
  triage->tests += session->tests - start;
  return ok;
}
