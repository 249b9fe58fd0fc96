#include "audit/run_reports.h"

#include "support/file.h"
#include "support/json.h"

#include <stdlib.h>
#include <string.h>

enum { NEWEST_SCHEMA = 1 };

static RunPlace place_from_json(Arena *arena, const json_t *place) {
  if (!json_is_object(place)) return (RunPlace){0};
  return (RunPlace){.source = {.file = json_get_text(arena, place, "file"),
                               .line = (uint32_t)json_integer_value(json_object_get(place, "line")),
                               .column = (uint32_t)json_integer_value(json_object_get(place, "column"))},
                    .function = json_get_text(arena, place, "function")};
}

static RunReport report_from_json(Arena *arena, const json_t *root) {
  return (RunReport){.rule = json_get_text(arena, root, "rule"),
                     .message = arena_printf(
                         arena, "the object changed from '%s' to '%s', which the optimizer may miss here",
                         json_get_text(arena, root, "was"), json_get_text(arena, root, "is")),
                     .remedy = json_get_text(arena, root, "remedy"),
                     .use = place_from_json(arena, json_object_get(root, "use")),
                     .earlier = place_from_json(arena, json_object_get(root, "earlier")),
                     .change = place_from_json(arena, json_object_get(root, "change"))};
}

static bool add_record(Arena *arena, const char *path, RunReports *run, Error *error) {
  json_t *root = json_read_versioned(path, NEWEST_SCHEMA, error);
  if (!root) return false;
  RunReport report = report_from_json(arena, root);
  bool ok = true;
  if (json_object_get(root, "program"))
    PUSH(arena, &run->programs, json_get_text(arena, root, "program"));
  else if (*report.rule && report.use.source.file)
    PUSH(arena, &run->reports, report);
  else
    ok = error_set(error, "%s: not a run-time report: it lacks \"rule\" or \"use\"", path);
  json_decref(root);
  return ok;
}

static int compare_uses(const RunReport *left, const RunReport *right) {
  SourcePlace first = left->use.source, second = right->use.source;
  int order = strcmp(first.file, second.file);
  if (order) return order;
  if (first.line != second.line) return first.line < second.line ? -1 : 1;
  if (first.column != second.column) return first.column < second.column ? -1 : 1;
  return strcmp(left->rule, right->rule);
}

static int compare_reports(const void *left, const void *right) {
  int order = compare_uses(left, right);
  return order ? order : strcmp(((const RunReport *)left)->message, ((const RunReport *)right)->message);
}

static void keep_one_for_each_use(RunReports *run) {
  RunReport *all = run->reports.items;
  if (!run->reports.count) return;
  qsort(all, run->reports.count, sizeof *all, compare_reports);
  size_t kept = 1;
  for (size_t i = 1; i < run->reports.count; i++)
    if (compare_uses(&all[kept - 1], &all[i]) != 0) all[kept++] = all[i];
  run->reports.count = kept;
}

bool run_reports_load(Arena *arena, const char *folder, RunReports *run, Error *error) {
  *run = (RunReports){0};
  Strings names = {0};
  if (!folder_list(arena, folder, &names, error)) return false;
  for (size_t i = 0; i < names.count; i++) {
    const char *name = names.items[i];
    bool is_record =
        ends_with(name, ".json") && (starts_with(name, "report-") || starts_with(name, "program-"));
    if (is_record && !add_record(arena, path_join(arena, folder, name), run, error)) return false;
  }
  strings_sort(&run->programs);
  keep_one_for_each_use(run);
  return true;
}
