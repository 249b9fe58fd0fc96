#include "fuzz/campaign/worker.h"

#include "fuzz/campaign/folder.h"
#include "fuzz/campaign/shared_status.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/process/subreaper.h"
#include "support/text_file.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

struct Worker {
  SharedStatus *shared;
  uint8_t *counters;
  const char *campaign, *scratch;
  bool has_runner, minimizing;
  double cpu_counted;
  const char *tolerated; // signatures, each between two newlines
};

const char *worker_setting(const char *name, const char *fallback) {
  const char *value = getenv(name);
  return value && *value ? value : fallback;
}

static bool read_tolerated(Arena *arena, Worker *worker, Error *error) {
  char self[PATH_MAX];
  const char *path = realpath("/proc/self/exe", self) ? arena_printf(arena, "%s.known", self) : NULL;
  Text lines = {.arena = arena};
  if (path && path_exists(path) && !text_file_read(path, 1 << 20, &lines, error)) return false;
  worker->tolerated = arena_printf(arena, "\n%s\n", text_string(&lines));
  return true;
}

Worker *worker_open(Arena *arena, uint8_t *counters, Error *error) {
  const char *descriptor = worker_setting(SETTING_SHARED_STATUS, NULL);
  Worker *worker = NEW(arena, Worker);
  *worker = (Worker){.counters = counters,
                     .campaign = worker_setting("VPTRCHECK_OUT", NULL),
                     .has_runner = descriptor != NULL,
                     .minimizing = worker_setting("VPTRCHECK_MINIMIZING", NULL) != NULL};
  worker->shared = descriptor ? mmap(NULL, sizeof(SharedStatus), PROT_READ | PROT_WRITE, MAP_SHARED,
                                     (int)strtol(descriptor, NULL, 10), 0)
                              : NEW(arena, SharedStatus);
  if (worker->shared == MAP_FAILED) {
    error_set(error, "cannot reach the runner through " SETTING_SHARED_STATUS ": %s", strerror(errno));
    return NULL;
  }
  if (!worker->has_runner && worker->campaign && !folder_prepare(arena, worker->campaign, error)) return NULL;
  if (!read_tolerated(arena, worker, error)) return NULL;
  worker->scratch = folder_create_temporary(arena, error);
  // libFuzzer answers a signal with _Exit.
  if (worker->scratch && !worker->has_runner) folder_remove_after_exit(worker->scratch);
  return worker->scratch ? worker : NULL;
}

void worker_close(Worker *worker) {
  path_remove_tree(worker->scratch);
}

const char *worker_campaign(const Worker *worker) {
  return worker->campaign;
}

const char *worker_scratch(const Worker *worker) {
  return worker->scratch;
}

bool worker_minimizing(const Worker *worker) {
  return worker->minimizing;
}

bool worker_begin(Worker *worker) {
  double cpu = clock_cpu();
  worker->shared->cpu_microseconds += (uint64_t)((cpu - worker->cpu_counted) * 1e6);
  worker->cpu_counted = cpu;
  uint64_t most = worker->shared->most_programs;
  if (worker_stopping(worker) || (most && worker->shared->programs >= most)) return false;
  if (!worker->minimizing) worker->shared->programs++;
  return true;
}

bool worker_stopping(const Worker *worker) {
  return worker->shared->stop;
}

void worker_activity(Worker *worker, const char *activity) {
  snprintf(worker->shared->activity, sizeof worker->shared->activity, "%s", activity ? activity : "");
}

void worker_judged(Worker *worker, uint64_t cases) {
  worker->shared->judged += cases;
}

void worker_inconclusive(Worker *worker, uint64_t cases, const char *why) {
  if (worker->minimizing || !cases) return;
  snprintf(worker->shared->latest_doubt, sizeof worker->shared->latest_doubt, "%s", why);
  worker->shared->inconclusive += cases;
}

void worker_feature(Worker *worker, uint64_t hash) {
  size_t index = hash % FEATURE_COUNT;
  worker->counters[index] = 1;
  worker->shared->seen.bits[index / 8] |= (uint8_t)(1 << index % 8);
}

bool worker_knows(const Worker *worker, const char *signature) {
  Arena arena = {0};
  bool known = strstr(worker->tolerated, arena_printf(&arena, "\n%s\n", signature)) ||
               (worker->campaign &&
                path_is_finding(arena_printf(&arena, "%s/findings/%s", worker->campaign, signature)));
  arena_free(&arena);
  return known;
}

static void count_hit(SharedStatus *shared, const char *signature) {
  size_t index = 0;
  while (index < shared->signature_count && !string_equal(shared->hits[index].signature, signature)) index++;
  if (index == SHARED_SIGNATURES) return;
  if (index == shared->signature_count) {
    snprintf(shared->hits[index].signature, sizeof shared->hits[index].signature, "%s", signature);
    shared->signature_count++;
  }
  shared->hits[index].count++;
}

void worker_hit(Worker *worker, const char *signature) {
  count_hit(worker->shared, signature);
  if (worker_knows(worker, signature))
    worker_judged(worker, 1);
  else
    worker_inconclusive(worker, 1, signature);
}

static void print_finding(const Finding *finding) {
  fprintf(stderr, "vptrcheck: finding %s: %s\n%s\n", finding->signature, finding->summary, finding->flags);
  for (size_t i = 0; i < finding->files.count; i++)
    if (!ends_with(finding->files.items[i].name, ".sh"))
      fprintf(stderr, "--- %s\n%s", finding->files.items[i].name, finding->files.items[i].contents);
}

bool worker_report(Worker *worker, const Finding *finding, Error *error) {
  count_hit(worker->shared, finding->signature);
  worker_judged(worker, 1);
  bool stored;
  if (worker_knows(worker, finding->signature) ||
      (worker->campaign && finding_store(worker->campaign, finding, &stored, error)))
    return true;
  print_finding(finding); // the runner passes it on, so that a full disk does not lose it
  return worker->campaign ? false : error_set(error, "found %s", finding->signature);
}

bool worker_fail(Worker *worker, const Error *error) {
  worker->shared->failure = *error;
  if (worker->has_runner) return true;
  fprintf(stderr, "vptrcheck: error: %s\n", error->message);
  worker_close(worker);
  return false;
}
