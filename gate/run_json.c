#include "gate/run_json.h"

#include "support/json_strings.h"
#include "validator/result/result_json.h"

static json_t *case_to_json(const GateCase *item) {
  json_t *object =
      json_pack("{so so ss so ss ss so so so so sf}", "name", json_text(item->name), "path",
                json_text(item->path), "source", source_kind_name(item->source), "compiler",
                json_text(item->compiler), "outcome", case_outcome_name(item->outcome), "change",
                case_change_name(item->unreadable || item->cut_short ? CHANGE_ERROR : item->change), "kind",
                json_text(item->kind), "message", json_text(item->message), "log", json_text(item->log),
                "command", json_text(item->command), "seconds", item->seconds);
  if (item->run) json_object_set_new(object, "run", json_text(item->run));
  if (item->cut_short) json_object_set_new(object, "cut_short", json_true());
  if (item->accepted) json_object_set_new(object, "accepted", json_true());
  if (item->function) json_object_set_new(object, "function", result_to_json(item->function));
  return object;
}

json_t *gate_cases_to_json(const GateCases *cases) {
  json_t *array = json_array();
  for (size_t i = 0; i < cases->count; i++) json_array_append_new(array, case_to_json(&cases->items[i]));
  return array;
}

json_t *gate_run_to_json(const GateRun *run) {
  return json_pack("{si so so so so so}", "schema", GATE_SCHEMA, "compilers",
                   json_from_strings(&run->compilers), "cases", gate_cases_to_json(&run->cases), "absent",
                   json_from_strings(&run->absent), "skipped", json_from_strings(&run->skipped), "idle_lines",
                   json_from_strings(&run->idle_lines));
}

static bool words_from_json(Arena *arena, const json_t *object, GateCase *item) {
  const char *source = json_get_text(arena, object, "source"),
             *change = json_get_text(arena, object, "change");
  while (item->source < SOURCE_OTHER && !string_equal(source, source_kind_name(item->source))) item->source++;
  while (item->change < CHANGE_COUNT && !string_equal(change, case_change_name(item->change))) item->change++;
  item->cut_short = json_is_true(json_object_get(object, "cut_short"));
  item->accepted = json_is_true(json_object_get(object, "accepted"));
  item->unreadable = item->change == CHANGE_ERROR && !item->cut_short;
  return item->change < CHANGE_COUNT &&
         case_outcome_from_name(json_get_text(arena, object, "outcome"), &item->outcome);
}

bool gate_cases_from_json(Arena *arena, const json_t *array, GateCases *cases, Error *error) {
  if (!json_is_array(array)) return error_set(error, "has no list \"cases\"");
  for (size_t i = 0; i < json_array_size(array); i++) {
    const json_t *object = json_array_get(array, i), *function = json_object_get(object, "function");
    FunctionResult *result = function ? NEW(arena, FunctionResult) : NULL;
    GateCase item = {.name = json_get_text(arena, object, "name"),
                     .path = json_get_text(arena, object, "path"),
                     .compiler = json_get_text(arena, object, "compiler"),
                     .kind = json_get_text(arena, object, "kind"),
                     .message = json_get_text(arena, object, "message"),
                     .log = json_get_text(arena, object, "log"),
                     .command = json_get_text(arena, object, "command"),
                     .seconds = json_number_value(json_object_get(object, "seconds")),
                     .function = result};
    if (json_object_get(object, "run")) item.run = json_get_text(arena, object, "run");
    if (!words_from_json(arena, object, &item) || (result && !result_from_json(arena, function, result)))
      return error_set(error, "case %zu has an unknown outcome, change or verdict", i + 1);
    PUSH(arena, cases, item);
  }
  return true;
}

bool gate_run_from_json(Arena *arena, const json_t *root, const char *path, GateRun *run, Error *error) {
  *run = (GateRun){.compilers = json_get_strings(arena, root, "compilers"),
                   .absent = json_get_strings(arena, root, "absent"),
                   .skipped = json_get_strings(arena, root, "skipped"),
                   .idle_lines = json_get_strings(arena, root, "idle_lines")};
  return gate_cases_from_json(arena, json_object_get(root, "cases"), &run->cases, error) ||
         error_set(error, "%s: %s", path, error->message);
}
