// For --json, and between a worker and its parent. docs/formats.md lists the fields.
#include "support/json_strings.h"
#include "validator/lit/suite.h"
#include "validator/result/result_json.h"

static json_t *verdict_or_null(const FunctionResult *result) {
  return result ? json_string(verdict_name(result->verdict)) : json_null();
}

static json_t *differences_to_json(Arena *arena, const RunResult *result) {
  json_t *array = json_array();
  BuildDifferences differences = run_differences(arena, result);
  for (size_t i = 0; i < differences.count; i++) {
    const BuildDifference *difference = &differences.items[i];
    json_array_append_new(array, json_pack("{so so so}", "name", json_text(difference->function), "base",
                                           verdict_or_null(difference->base), "verdict",
                                           verdict_or_null(difference->tested)));
  }
  return array;
}

json_t *run_result_to_json(Arena *arena, const RunResult *result) {
  const OptRun *run = &result->run;
  json_t *object = json_pack("{so sI so ss so}", "test", json_text(run->test), "line", (json_int_t)run->line,
                             "command", json_text(run->text), "status", run_status_name(run->status),
                             "reason", json_text(run->reason));
  if (result->passes) {
    json_object_set_new(object, "passes", json_text(result->passes));
    json_object_set_new(object, "flags", json_from_strings(&result->flags));
  }
  if (result->validation.source_path)
    json_object_set_new(object, "result", validation_to_json(&result->validation));
  if (result->base.source_path) {
    json_object_set_new(object, "base_result", validation_to_json(&result->base));
    json_object_set_new(object, "differing", json_from_strings(&result->differing));
    json_object_set_new(object, "differences", differences_to_json(arena, result));
  }
  return object;
}

bool run_result_from_json(Arena *arena, const json_t *object, RunResult *result, Error *error) {
  OptRun *run = &result->run;
  const char *status = json_get_text(arena, object, "status");
  for (run->status = 0; run->status < LINE_CUT_SHORT && !string_equal(status, run_status_name(run->status));)
    run->status++;
  run->reason = json_get_text(arena, object, "reason");
  if (json_object_get(object, "passes")) result->passes = json_get_text(arena, object, "passes");
  result->flags = json_get_strings(arena, object, "flags");
  result->differing = json_get_strings(arena, object, "differing");
  const json_t *tested = json_object_get(object, "result"), *base = json_object_get(object, "base_result");
  return (!tested || validation_from_json(arena, tested, run->test, &result->validation, error)) &&
         (!base || validation_from_json(arena, base, run->test, &result->base, error));
}

json_t *suite_to_json(Arena *arena, const Suite *suite) {
  json_t *runs = json_array();
  for (size_t i = 0; i < suite->results.count; i++)
    json_array_append_new(runs, run_result_to_json(arena, &suite->results.items[i]));
  json_t *root =
      json_pack("{si ss so so}", "schema", VALIDATION_SCHEMA, "outcome",
                run_outcome_name(suite_outcome(arena, suite)), "tool", json_text(suite->tool), "runs", runs);
  if (suite->opt) json_object_set_new(root, "opt", json_text(suite->opt));
  if (suite->base_opt) {
    json_object_set_new(root, "base_opt", json_text(suite->base_opt));
    json_object_set_new(root, "base_tool", json_text(suite->base_tool));
  }
  return root;
}
