// One loop does all the work: it polls the jobs, restarts those that have ended, and at intervals records
// the statistics and looks for findings. Everything in the folder is safe to interrupt at any moment, so a
// clean stop only gives the harnesses time to store the finding that they are working on.
#include "fuzz/campaign/runner.h"

#include "fuzz/campaign/folder.h"
#include "fuzz/campaign/run_stats.h"
#include "fuzz/campaign/status.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/interrupt.h"
#include "support/map.h"
#include "toolchain/tools.h"

#include <inttypes.h>
#include <signal.h>
#include <time.h>

static const double RECORD_SECONDS = 2, SLOWEST_RECORD_SECONDS = 30;
static const double GRACE_SECONDS = 20;     // for a harness with a finding in hand
static const double IDLE_GRACE_SECONDS = 2; // for any other

static const double FIRST_CASE_SECONDS = 15; // a shorter --time waits this long for a first outcome
enum { CASES_BEFORE_GIVING_UP = 1000, EMPTY_INPUTS = 2 };

typedef struct Run {
  const CampaignOptions *options;
  Arena *arena;
  HarnessJob *jobs;
  size_t job_count;
  RunStats run_stats;
  StatusLine status;
  Arena total_arena;
  Stats total;
  sigset_t stop_signals; // blocked while the jobs run, and polled
  uint64_t seed, starts;
  NameMap announced;
  uint64_t new_findings;
  double recorded_at, stopping_since;
  bool minimize_next, interrupted;
  const char *futility;
} Run;

static bool is_known(const CampaignOptions *options, const char *signature) {
  for (size_t i = 0; i < options->known.count; i++)
    if (string_equal(options->known.items[i], signature)) return true;
  return false;
}

static bool retest_old_findings(Run *run, Error *error) {
  const CampaignOptions *options = run->options;
  Findings findings = {0};
  if (!findings_load(run->arena, options->folder, &findings, error)) return false;
  for (size_t i = 0; i < findings.count; i++) {
    const Finding *finding = &findings.items[i];
    name_map_put(run->arena, &run->announced, path_basename(finding->folder), finding);
    RetestOutcome outcome;
    if (finding_outcome_on(finding, options->compiler, &outcome)) continue;
    FindingReplay replay;
    if (!finding_replay(run->arena, finding, &options->tools, &replay, error) ||
        !finding_record_retest(finding, &(Retest){options->compiler, replay.outcome}, error))
      return false;
    static const char *const WORDS[] = {"fixed", "still fails", "cannot tell"};
    status_event(&run->status, "re-tested %s: %s", finding->signature, WORDS[replay.outcome]);
  }
  return true;
}

static bool announce_findings(Run *run, Error *error) {
  Arena arena = {0};
  const char *folder = path_join(&arena, run->options->folder, "findings");
  Strings names = {0};
  bool ok = folder_list_finished(&arena, folder, &names, error);
  for (size_t i = 0; ok && i < names.count; i++) {
    const char *path = path_join(&arena, folder, names.items[i]);
    if (name_map_get(&run->announced, names.items[i]) || !path_is_finding(path)) continue;
    name_map_put(run->arena, &run->announced, arena_strdup(run->arena, names.items[i]), run);
    Finding finding;
    if (!(ok = finding_load(&arena, path, &finding, error))) break;
    status_event(&run->status, "found %s: %s", finding.signature, finding.summary);
    run->new_findings += !is_known(run->options, finding.signature);
  }
  arena_free(&arena);
  return ok;
}

static bool record(Run *run, Error *error) {
  run->recorded_at = clock_now();
  arena_reset(&run->total_arena);
  return announce_findings(run, error) &&
         run_stats_update(&run->run_stats, run->jobs, run->job_count, &run->total_arena, &run->total, error);
}

// A long run writes less often, to spare a shared file server.
static bool record_is_due(const Run *run) {
  double interval = RECORD_SECONDS + (clock_now() - run->status.started) / 200;
  return clock_now() - run->recorded_at >=
         (interval < SLOWEST_RECORD_SECONDS ? interval : SLOWEST_RECORD_SECONDS);
}

static bool start_job(Run *run, HarnessJob *job, Error *error) {
  if (job != run->jobs || !run->minimize_next)
    return job_start_fuzzing(job, hash_mix(run->seed, run->starts++), error);
  run->minimize_next = false;
  return job_start_minimizing(job, error);
}

// The first job minimizes, as soon as it has no finding in hand.
static void bound_corpus(Run *run) {
  HarnessJob *first = run->jobs;
  if (run->total.corpus <= run->options->corpus_limit || first->minimizing || first->shared->activity[0])
    return;
  job_kill(first);
  run->minimize_next = true;
}

static void begin_stopping(Run *run) {
  if (run->stopping_since > 0) return;
  run->stopping_since = clock_now();
  for (size_t i = 0; i < run->job_count; i++) run->jobs[i].shared->stop = true;
}

static bool tend_job(Run *run, HarnessJob *job, Error *error) {
  bool was_minimizing = job->minimizing;
  if (!job_poll(job, error)) return false;
  if (run->stopping_since > 0) {
    double grace = job->shared->activity[0] ? GRACE_SECONDS : IDLE_GRACE_SECONDS;
    if (clock_now() - run->stopping_since > grace) job_kill(job);
    job->finished = !job_is_running(job);
  } else if (was_minimizing && !job->minimizing) {
    run->total.corpus = folder_count(run->options->folder, "corpus");
    status_event(&run->status, "minimized the corpus from %zu to %" PRIu64 " inputs",
                 job->corpus_before.count, run->total.corpus);
  }
  return job->finished || job_is_running(job) || start_job(run, job, error);
}

// Sleeps for one turn of the loop. Returns false if the user insists on stopping now.
static bool await_signal(Run *run) {
  if (sigtimedwait(&run->stop_signals, NULL, &(struct timespec){.tv_nsec = 50000000}) < 0) return true;
  // `timeout` and some schedulers send one request twice.
  if (run->interrupted) return clock_now() - run->stopping_since < 0.2;
  run->interrupted = true;
  status_event(&run->status, "stopping; interrupt again to stop at once");
  begin_stopping(run);
  return true;
}

typedef struct CaseCounts {
  uint64_t programs, judged, inconclusive;
  const char *doubt;
} CaseCounts;

static CaseCounts count_cases(const Run *run) {
  CaseCounts counts = {.doubt = ""};
  for (size_t i = 0; i < run->job_count; i++) {
    const SharedStatus *shared = run->jobs[i].shared;
    counts.programs += shared->programs;
    counts.judged += shared->judged;
    counts.inconclusive += shared->inconclusive;
    if (shared->inconclusive) counts.doubt = shared->latest_doubt;
  }
  return counts;
}

static const char *explain_futility(const Run *run) {
  const CampaignOptions *options = run->options;
  CaseCounts counts = count_cases(run);
  if (counts.inconclusive > counts.judged)
    return arena_printf(run->arena, "%" PRIu64 " of %" PRIu64 " cases were inconclusive; the latest: %s",
                        counts.inconclusive, counts.inconclusive + counts.judged, counts.doubt);
  // libFuzzer starts with empty inputs, so the smallest --runs asks only for the probe and the re-tests.
  if (counts.judged || (options->runs && options->runs <= EMPTY_INPUTS && counts.programs)) return NULL;
  return arena_printf(run->arena,
                      "nothing was tested in %.0f seconds: either %s hangs, or it needs more time",
                      clock_now() - run->status.started,
                      options->tools.cc    ? options->tools.cc
                      : options->tools.opt ? options->tools.opt
                                           : "LLVM");
}

static bool should_stop(const Run *run) {
  const CampaignOptions *options = run->options;
  CaseCounts counts = count_cases(run);
  double elapsed = clock_now() - run->status.started;
  bool time_is_up = options->seconds > 0 && elapsed >= options->seconds &&
                    (counts.judged || counts.inconclusive || elapsed >= FIRST_CASE_SECONDS);
  return interrupt_signal() || time_is_up ||
         (options->stop_after && run->new_findings >= options->stop_after) ||
         counts.inconclusive > counts.judged + CASES_BEFORE_GIVING_UP;
}

static bool supervise(Run *run, Error *error) {
  const CampaignOptions *options = run->options;
  do {
    bool busy = false;
    for (size_t i = 0; i < run->job_count; i++) {
      if (!tend_job(run, &run->jobs[i], error)) return false;
      busy |= !run->jobs[i].finished;
    }
    if (!busy) break;
    if (record_is_due(run)) {
      if (!record(run, error)) return false;
      if (run->stopping_since <= 0 && !options->runs) bound_corpus(run);
    }
    if (should_stop(run)) begin_stopping(run);
    status_show(&run->status, &run->total, run->jobs, run->job_count);
  } while (await_signal(run));
  return true;
}

static bool run_jobs(Run *run, const char *harness, Error *error) {
  const CampaignOptions *options = run->options;
  run->jobs = NEW_ARRAY(run->arena, HarnessJob, options->jobs);
  bool ok = true;
  while (ok && run->job_count < options->jobs)
    run->job_count += ok = job_open(&run->jobs[run->job_count], options, harness, error);
  ok = ok && record(run, error);
  // A resumed campaign must not repeat the programs of its first run.
  run->seed = hash_mix(options->seed ? options->seed : hash_string(folder_unique_name(run->arena)),
                       run->run_stats.own.programs);
  run->minimize_next = run->total.corpus > (options->minimize ? 0 : options->corpus_limit);
  ok = ok && supervise(run, error);
  for (size_t i = 0; i < run->job_count; i++) job_kill(&run->jobs[i]);
  run->futility = explain_futility(run);
  Error later_error;
  ok = record(run, ok ? error : &later_error) && ok;
  for (size_t i = 0; i < run->job_count; i++) job_close(&run->jobs[i]);
  return ok;
}

// A fixed finding that this run met again has only lost its old reproducer.
static bool was_met_again(const Stats *before, const Stats *after, const char *signature) {
  uint64_t counts[2] = {0, 0};
  const Stats *both[] = {before, after};
  for (size_t side = 0; side < 2; side++)
    for (size_t i = 0; i < both[side]->hits.count; i++)
      if (string_equal(both[side]->hits.items[i].signature, signature))
        counts[side] = both[side]->hits.items[i].count;
  return counts[1] > counts[0];
}

static bool sum_up(Run *run, const Stats *before, CampaignResult *result, Error *error) {
  const CampaignOptions *options = run->options;
  Findings findings = {0};
  if (!stats_load(run->arena, options->folder, &result->stats, error) ||
      !findings_load(run->arena, options->folder, &findings, error))
    return false;
  for (size_t i = 0; i < findings.count; i++) {
    const Finding *finding = &findings.items[i];
    RetestOutcome outcome;
    bool fixed = finding_outcome_on(finding, options->compiler, &outcome) && outcome == REPLAY_GOOD &&
                 !was_met_again(before, &result->stats, finding->signature);
    Findings *list = fixed                                   ? &result->fixed
                     : is_known(options, finding->signature) ? &result->known
                                                             : &result->failing;
    PUSH(run->arena, list, *finding);
  }
  result->interrupted = run->interrupted;
  result->futility = run->futility;
  return true;
}

static bool run_with_signals_blocked(Run *run, const char *harness, Error *error) {
  sigemptyset(&run->stop_signals);
  sigaddset(&run->stop_signals, SIGINT);
  sigaddset(&run->stop_signals, SIGTERM);
  struct sigaction hangup;
  if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) // as under nohup
    sigaddset(&run->stop_signals, SIGHUP);
  sigset_t previous;
  sigprocmask(SIG_BLOCK, &run->stop_signals, &previous);
  bool ok = run_jobs(run, harness, error);
  while (sigtimedwait(&run->stop_signals, NULL, &(struct timespec){0}) > 0) continue;
  sigprocmask(SIG_SETMASK, &previous, NULL);
  return ok;
}

bool campaign_run(Arena *arena, const CampaignOptions *options, CampaignResult *result, Error *error) {
  *result = (CampaignResult){0};
  Run *run = NEW(arena, Run);
  *run = (Run){.options = options, .arena = arena, .status = status_open(options->log)};
  const char *harness =
      tool_locate_own(arena, arena_printf(arena, "vptrcheck-fuzz-%s", options->target), error);
  Stats before;
  if (!harness || !folder_prepare(arena, options->folder, error) ||
      !stats_load(arena, options->folder, &before, error) ||
      !run_stats_open(arena, options, &run->run_stats, error))
    return false;
  bool ok = retest_old_findings(run, error) && run_with_signals_blocked(run, harness, error);
  run_stats_close(&run->run_stats);
  status_clear(&run->status);
  arena_free(&run->total_arena);
  return ok && sum_up(run, &before, result, error);
}
