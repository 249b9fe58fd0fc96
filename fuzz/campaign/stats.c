#include "fuzz/campaign/stats.h"

#include "fuzz/campaign/folder.h"
#include "support/file.h"
#include "support/json.h"

#include <string.h>

enum { SCHEMA = 1, LONGEST_SERIES = 256 };

static const char HEX_DIGITS[] = "0123456789abcdef";

static uint64_t larger(uint64_t left, uint64_t right) {
  return left > right ? left : right;
}

void stats_add_features(Stats *stats, const FeatureSet *features) {
  stats->features = 0;
  for (size_t i = 0; i < sizeof features->bits; i++)
    stats->features += (uint64_t)__builtin_popcount(stats->seen.bits[i] |= features->bits[i]);
}

void stats_add_hits(Arena *arena, Stats *stats, const char *signature, uint64_t count) {
  for (size_t i = 0; i < stats->hits.count; i++) {
    if (!string_equal(stats->hits.items[i].signature, signature)) continue;
    stats->hits.items[i].count += count;
    return;
  }
  PUSH(arena, &stats->hits, (SignatureHits){arena_strdup(arena, signature), count});
}

// Drops the sample whose neighbours are closest in time, so that what remains is evenly spread.
static void thin_series(Stats *stats) {
  StatsSample *samples = stats->series.items;
  while (stats->series.count > LONGEST_SERIES) {
    size_t densest = 1;
    for (size_t i = 2; i + 1 < stats->series.count; i++)
      if (samples[i + 1].time - samples[i - 1].time < samples[densest + 1].time - samples[densest - 1].time)
        densest = i;
    stats->series.count--;
    memmove(samples + densest, samples + densest + 1, (stats->series.count - densest) * sizeof *samples);
  }
}

// Keeps the series rising although a clock steps back or a user deletes a finding.
static void append_sample(Arena *arena, Stats *stats, StatsSample sample) {
  if (stats->series.count) {
    StatsSample last = stats->series.items[stats->series.count - 1];
    sample.features = larger(sample.features, last.features);
    sample.findings = larger(sample.findings, last.findings);
    if (sample.time < last.time) sample.time = last.time;
    if (sample.time == last.time && stats->series.count > 1) stats->series.count--;
  }
  PUSH(arena, &stats->series, sample);
}

void stats_sample(Arena *arena, Stats *stats, int64_t time) {
  append_sample(arena, stats, (StatsSample){time, stats->programs, stats->features, stats->findings});
  thin_series(stats);
}

// Runs sample the features and findings of the whole campaign, but count only their own programs.
static void merge_series(Arena *arena, Stats *total, const Stats *other) {
  const StatsSample *items[] = {total->series.items, other->series.items};
  size_t counts[] = {total->series.count, other->series.count}, next[] = {0, 0};
  uint64_t programs[] = {0, 0};
  total->series.count = total->series.capacity = 0;
  while (next[0] < counts[0] || next[1] < counts[1]) {
    size_t side =
        next[0] == counts[0] || (next[1] < counts[1] && items[1][next[1]].time < items[0][next[0]].time);
    StatsSample sample = items[side][next[side]++];
    programs[side] = sample.programs;
    sample.programs = programs[0] + programs[1];
    append_sample(arena, total, sample);
  }
  thin_series(total);
}

static int64_t last_time(const Stats *stats) {
  return stats->series.count ? stats->series.items[stats->series.count - 1].time : 0;
}

void stats_merge(Arena *arena, Stats *total, const Stats *other) {
  if (!total->target || last_time(other) >= last_time(total)) {
    total->target = other->target;
    total->compiler = other->compiler;
  }
  total->programs += other->programs;
  total->inconclusive += other->inconclusive;
  total->seconds += other->seconds;
  total->cpu_seconds += other->cpu_seconds;
  total->findings = larger(total->findings, other->findings);
  total->corpus = larger(total->corpus, other->corpus);
  stats_add_features(total, &other->seen);
  for (size_t i = 0; i < other->hits.count; i++)
    stats_add_hits(arena, total, other->hits.items[i].signature, other->hits.items[i].count);
  merge_series(arena, total, other);
}

static uint64_t get_count(const json_t *object, const char *key) {
  json_int_t count = json_integer_value(json_object_get(object, key));
  return count > 0 ? (uint64_t)count : 0;
}

static void decode_features(const char *hex, FeatureSet *set) {
  for (size_t i = 0; i < 2 * sizeof set->bits && hex[i]; i++) {
    const char *digit = strchr(HEX_DIGITS, hex[i]);
    if (digit) set->bits[i / 2] |= (uint8_t)((digit - HEX_DIGITS) << (i % 2 * 4));
  }
}

bool stats_read(Arena *arena, const char *path, Stats *stats, Error *error) {
  json_t *root = json_read_versioned(path, SCHEMA, error);
  if (!root) return false;
  *stats = (Stats){.target = json_get_text(arena, root, "target"),
                   .compiler = json_get_text(arena, root, "compiler"),
                   .programs = get_count(root, "programs"),
                   .inconclusive = get_count(root, "inconclusive"),
                   .seconds = json_number_value(json_object_get(root, "seconds")),
                   .cpu_seconds = json_number_value(json_object_get(root, "cpu_seconds")),
                   .features = get_count(root, "features"),
                   .findings = get_count(root, "findings"),
                   .corpus = get_count(root, "corpus")};
  decode_features(json_get_text(arena, root, "seen"), &stats->seen);
  json_t *hits = json_object_get(root, "hits"), *item;
  const char *signature;
  json_object_foreach(hits, signature, item) {
    stats_add_hits(arena, stats, signature, get_count(hits, signature));
  }
  size_t index;
  json_array_foreach(json_object_get(root, "series"), index, item) {
    PUSH(arena, &stats->series,
         (StatsSample){(int64_t)get_count(item, "time"), get_count(item, "programs"),
                       get_count(item, "features"), get_count(item, "findings")});
  }
  json_decref(root);
  return true;
}

bool stats_write(const char *path, const Stats *stats, Error *error) {
  json_t *hits = json_object(), *series = json_array();
  for (size_t i = 0; i < stats->hits.count; i++)
    json_object_set_new(hits, stats->hits.items[i].signature,
                        json_integer((json_int_t)stats->hits.items[i].count));
  for (size_t i = 0; i < stats->series.count; i++) {
    const StatsSample *sample = &stats->series.items[i];
    json_array_append_new(series,
                          json_pack("{sI sI sI sI}", "time", (json_int_t)sample->time, "programs",
                                    (json_int_t)sample->programs, "features", (json_int_t)sample->features,
                                    "findings", (json_int_t)sample->findings));
  }
  char seen[2 * sizeof stats->seen.bits + 1] = "";
  for (size_t i = 0; i + 1 < sizeof seen; i++)
    seen[i] = HEX_DIGITS[stats->seen.bits[i / 2] >> (i % 2 * 4) & 15];
  json_t *root =
      json_pack("{si so so sI sf sf sI sI sI so so ss}", "schema", SCHEMA, "target", json_text(stats->target),
                "compiler", json_text(stats->compiler), "programs", (json_int_t)stats->programs, "seconds",
                stats->seconds, "cpu_seconds", stats->cpu_seconds, "features", (json_int_t)stats->features,
                "findings", (json_int_t)stats->findings, "corpus", (json_int_t)stats->corpus, "hits", hits,
                "series", series, "seen", seen);
  json_object_set_new(root, "inconclusive", json_integer((json_int_t)stats->inconclusive));
  return json_write_and_release(path, root, error);
}

bool path_is_campaign(const char *path) {
  Arena arena = {0};
  bool found = path_exists(path_join(&arena, path, "stats.json")) ||
               (path_is_folder(path_join(&arena, path, "runs")) &&
                path_is_folder(path_join(&arena, path, "findings")));
  arena_free(&arena);
  return found;
}

static bool sum_runs(Arena *arena, const char *runs, Stats *stats, bool *file_vanished, Error *error) {
  *stats = (Stats){0};
  *file_vanished = false;
  Strings names = {0};
  if (path_is_folder(runs) && !folder_list_finished(arena, runs, &names, error)) return false;
  for (size_t i = 0; i < names.count; i++) {
    const char *path = path_join(arena, runs, names.items[i]);
    Stats run;
    if (!stats_read(arena, path, &run, error)) {
      *file_vanished = !path_exists(path);
      return false;
    }
    stats_merge(arena, stats, &run);
  }
  return true;
}

bool stats_load(Arena *arena, const char *campaign, Stats *stats, Error *error) {
  // A run renames its file when it starts and when it ends; then the listing is out of date.
  bool file_vanished;
  for (int tries = 1; !sum_runs(arena, path_join(arena, campaign, "runs"), stats, &file_vanished, error);
       tries++)
    if (!file_vanished || tries == 100) return false;
  const char *sum = path_join(arena, campaign, "stats.json");
  if (!stats->target && path_exists(sum)) return stats_read(arena, sum, stats, error);
  if (!stats->target) stats->target = stats->compiler = "";
  stats->findings = folder_count(campaign, "findings");
  stats->corpus = folder_count(campaign, "corpus");
  return true;
}
