#include "reports/html/contents.h"

#include "check/answer/answer_json.h"
#include "fuzz/campaign/retest.h"
#include "gate/run_json.h"
#include "reports/lint.h"
#include "reports/stats.h"
#include "support/file.h"
#include "toolchain/tools.h"
#include "validator/result/result_json.h"
#include "validator/shards.h"

#include <stdio.h>
#include <string.h>

enum { DEEPEST_FOLDER = 8, NEWEST_SCHEMA = 1 };
_Static_assert((int)GATE_SCHEMA == NEWEST_SCHEMA && (int)VALIDATION_SCHEMA == NEWEST_SCHEMA,
               "add_json tells the formats apart only after reading");

typedef struct Collector {
  Arena *arena;
  Report *report;
  size_t found;
  Error *error;
} Collector;

// Two campaigns may hold one signature, each with releases of its own.
static void add_finding(Collector *collector, const Finding *finding) {
  Findings *findings = &collector->report->findings;
  collector->found++;
  for (size_t i = 0; i < findings->count; i++) {
    Finding *first = &findings->items[i];
    if (!string_equal(first->signature, finding->signature)) continue;
    PUSH(collector->arena, &first->retests, (Retest){finding->compiler, REPLAY_BAD});
    for (size_t j = 0; j < finding->retests.count; j++)
      PUSH(collector->arena, &first->retests, finding->retests.items[j]);
    return;
  }
  PUSH(collector->arena, findings, *finding);
}

static bool add_campaign(Collector *collector, const char *path) {
  Stats *stats = NEW(collector->arena, Stats);
  Findings findings = {0};
  if (!stats_load(collector->arena, path, stats, collector->error) ||
      !findings_load(collector->arena, path, &findings, collector->error))
    return false;
  PUSH(collector->arena, &collector->report->campaigns, (ReportedCampaign){path, stats});
  collector->found++;
  for (size_t i = 0; i < findings.count; i++) add_finding(collector, &findings.items[i]);
  return true;
}

static bool add_runs(Collector *collector, const json_t *runs) {
  Arena *arena = collector->arena;
  collector->found++;
  for (size_t i = 0; i < json_array_size(runs); i++) {
    const json_t *object = json_array_get(runs, i), *result = json_object_get(object, "result");
    ReportedValidation run = {.path = arena_printf(arena, "%s under %s", json_get_text(arena, object, "test"),
                                                   json_get_text(arena, object, "passes"))};
    if (!result) continue;
    if (!validation_from_json(arena, result, run.path, &run.validation, collector->error)) return false;
    PUSH(arena, &collector->report->validations, run);
  }
  return true;
}

// Among the files of a folder, JSON of some other kind is passed over.
static bool add_json(Collector *collector, const char *path, bool required) {
  Arena *arena = collector->arena;
  Error *error = collector->error;
  json_t *root = json_read_versioned(path, NEWEST_SCHEMA, error);
  if (!root) return !required && strstr(error->message, "\"schema\"");
  bool ok = true;
  if (json_is_answer(root)) {
    ProjectAnswer answer;
    if ((ok = answer_from_json(arena, root, path, &answer, error)))
      PUSH(arena, &collector->report->answers, answer);
    collector->found++;
  } else if (json_object_get(root, "cases")) {
    ReportedGate gate = {.path = path};
    if ((ok = gate_run_from_json(arena, root, path, &gate.run, error)))
      PUSH(arena, &collector->report->gates, gate);
    collector->found++;
  } else if (json_object_get(root, "runs")) {
    ok = add_runs(collector, json_object_get(root, "runs"));
  } else if (json_object_get(root, "modules") && json_object_get(root, "copies")) {
    ReportedLint lint = {.path = path};
    if ((ok = lint_from_json(arena, root, path, &lint.result, error)))
      PUSH(arena, &collector->report->lints, lint);
    collector->found++;
  } else if (json_object_get(root, "functions") && json_object_get(root, "total")) {
    ReportedGains gains = {.path = path};
    if ((ok = build_stats_from_json(arena, root, path, &gains.stats, error)))
      PUSH(arena, &collector->report->gains, gains);
    collector->found++;
  } else if (required || json_object_get(root, "functions")) {
    ReportedValidation run = {.path = path};
    Shard shard = shard_of(root);
    if (shard.count) run.path = arena_printf(arena, "%s (shard %u of %u)", path, shard.number, shard.count);
    if ((ok = validation_from_json(arena, root, path, &run.validation, error)))
      PUSH(arena, &collector->report->validations, run);
    collector->found++;
  }
  json_decref(root);
  return ok;
}

static bool add_path(Collector *collector, const char *path, int depth) {
  if (!path_is_folder(path))
    return depth && !path_has_extension(path, ".json") ? true : add_json(collector, path, !depth);
  if (path_is_campaign(path)) return add_campaign(collector, path);
  if (path_is_finding(path)) {
    Finding finding;
    if (!finding_load(collector->arena, path, &finding, collector->error)) return false;
    add_finding(collector, &finding);
    return true;
  }
  if (depth == DEEPEST_FOLDER) return error_set(collector->error, "%s: folders are nested too deeply", path);
  Strings names = {0};
  bool ok = folder_list(collector->arena, path, &names, collector->error);
  for (size_t i = 0; ok && i < names.count; i++)
    if (*names.items[i] != '.')
      ok = add_path(collector, path_join(collector->arena, path, names.items[i]), depth + 1);
  return ok;
}

bool report_add(Arena *arena, Report *report, const char *path, Error *error) {
  static const char WANTED[] =
      "a campaign, a finding, or the --json output of check, validate, gate, lint or stats";
  Collector collector = {.arena = arena, .report = report, .error = error};
  PUSH(arena, &report->inputs, path);
  if (!add_path(&collector, path, 0))
    return path_exists(path) && !path_is_folder(path) &&
           error_set(error, "%s\nExpected %s.", error->message, WANTED);
  return collector.found || error_set(error, "%s: nothing to report: expected %s", path, WANTED);
}

static bool try_release(Arena *arena, Findings *findings, const char *tool, bool is_opt, Error *error) {
  const char *version = tool_version(arena, tool, error);
  if (!version) return false;
  const ReplayTools tools = {.cc = is_opt ? NULL : tool, .opt = is_opt ? tool : NULL};
  for (size_t i = 0; i < findings->count; i++) {
    Finding *finding = &findings->items[i];
    RetestOutcome on_record;
    FindingReplay replay;
    if (string_equal(finding->target, "ir") != is_opt || finding_outcome_on(finding, version, &on_record))
      continue;
    if (!finding_replay(arena, finding, &tools, &replay, error)) return false;
    PUSH(arena, &finding->retests, (Retest){version, replay.outcome});
  }
  return true;
}

bool report_try_releases(Arena *arena, Report *report, const Strings *clangs, const Strings *opts,
                         Error *error) {
  bool ok = true;
  for (size_t i = 0; ok && i < clangs->count; i++)
    ok = try_release(arena, &report->findings, clangs->items[i], false, error);
  for (size_t i = 0; ok && i < opts->count; i++)
    ok = try_release(arena, &report->findings, opts->items[i], true, error);
  return ok;
}
