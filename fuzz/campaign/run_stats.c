#include "fuzz/campaign/run_stats.h"

#include "fuzz/campaign/folder.h"
#include "support/clock.h"
#include "support/file.h"

#include <time.h>

bool run_stats_open(Arena *arena, const CampaignOptions *options, RunStats *run_stats, Error *error) {
  const char *runs = path_join(arena, options->folder, "runs");
  *run_stats = (RunStats){.options = options,
                          .path = arena_printf(arena, "%s/%s.json", runs, folder_unique_name(arena)),
                          .arena = arena,
                          .started = clock_now()};
  Stats total;
  Strings names = {0};
  if (!stats_load(arena, options->folder, &total, error) || !folder_list_finished(arena, runs, &names, error))
    return false;
  if (*total.target && !string_equal(total.target, options->target))
    return error_set(error, "%s: holds a campaign of 'fuzz %s'; choose another folder", options->folder,
                     total.target);
  for (size_t i = 0; i < names.count; i++) {
    const char *name = names.items[i];
    bool free_to_take = starts_with(name, "done-") || folder_owner_is_gone(arena, runs, name);
    if (free_to_take && rename(path_join(arena, runs, name), run_stats->path) == 0)
      return stats_read(arena, run_stats->path, &run_stats->own, error);
  }
  return true;
}

static void add_shared(Arena *arena, Stats *stats, const SharedStatus *shared) {
  stats->programs += shared->programs;
  stats->inconclusive += shared->inconclusive;
  stats->cpu_seconds += (double)shared->cpu_microseconds / 1e6;
  stats_add_features(stats, &shared->seen);
  for (size_t i = 0; i < shared->signature_count; i++)
    stats_add_hits(arena, stats, shared->hits[i].signature, shared->hits[i].count);
}

bool run_stats_update(RunStats *run_stats, const HarnessJob *jobs, size_t job_count, Arena *arena,
                      Stats *total, Error *error) {
  const char *campaign = run_stats->options->folder;
  if (!stats_load(arena, campaign, total, error)) return false;
  Stats now = {0};
  stats_merge(arena, &now, &run_stats->own);
  for (size_t i = 0; i < job_count; i++) add_shared(arena, &now, jobs[i].shared);
  stats_add_features(&now, &total->seen);
  now.target = run_stats->options->target;
  now.compiler = run_stats->options->compiler;
  now.seconds += clock_now() - run_stats->started;
  now.findings = total->findings;
  now.corpus = total->corpus;
  now.series = run_stats->own.series;
  stats_sample(run_stats->arena, &now, time(NULL));
  run_stats->own.series = now.series;
  return stats_write(run_stats->path, &now, error) && stats_load(arena, campaign, total, error) &&
         stats_write(path_join(arena, campaign, "stats.json"), total, error);
}

void run_stats_close(RunStats *run_stats) {
  rename(run_stats->path, arena_printf(run_stats->arena, "%s/runs/done-%s", run_stats->options->folder,
                                       path_basename(run_stats->path)));
}
