// A field that is null or an empty list in a result is absent from its JSON, unless the format promises it.
#include "validator/result/result_json.h"

#include "ir/demangle.h"
#include "support/json_strings.h"
#include "validator/result/step_counts.h"

#include <math.h>

static void set_text(json_t *object, const char *key, const char *text) {
  if (text) json_object_set_new(object, key, json_text(text));
}

static const char *get_text(Arena *arena, const json_t *object, const char *key) {
  return json_is_string(json_object_get(object, key)) ? json_get_text(arena, object, key) : NULL;
}

static uint32_t get_number(const json_t *object, const char *key) {
  return (uint32_t)json_integer_value(json_object_get(object, key));
}

static bool get_flag(const json_t *object, const char *key) {
  return json_is_true(json_object_get(object, key));
}

static json_t *side_to_json(const CounterexampleSide *side) {
  json_t *steps = json_array();
  for (size_t i = 0; i < side->steps.count; i++) {
    const TraceStep *step = &side->steps.items[i];
    json_t *object =
        json_pack("{so so sI sI so sb}", "function", json_text(step->function), "file", json_text(step->file),
                  "line", (json_int_t)step->line, "position", (json_int_t)step->position, "text",
                  json_text(step->text), "differs", step->differs);
    set_text(object, "value", step->value);
    set_text(object, "group", step->group);
    location_set_json(object, "location", &step->location);
    json_array_append_new(steps, object);
  }
  return json_pack("{so so}", "listing", json_text(side->listing), "steps", steps);
}

static CounterexampleSide side_from_json(Arena *arena, const json_t *object) {
  CounterexampleSide side = {.listing = json_get_text(arena, object, "listing")};
  const json_t *steps = json_object_get(object, "steps");
  for (size_t i = 0; i < json_array_size(steps); i++) {
    const json_t *step = json_array_get(steps, i);
    PUSH(arena, &side.steps,
         (TraceStep){.function = json_get_text(arena, step, "function"),
                     .file = json_get_text(arena, step, "file"),
                     .line = get_number(step, "line"),
                     .position = get_number(step, "position"),
                     .text = json_get_text(arena, step, "text"),
                     .value = get_text(arena, step, "value"),
                     .group = get_text(arena, step, "group"),
                     .differs = get_flag(step, "differs"),
                     .location = location_get_json(arena, step, "location")});
  }
  return side;
}

static json_t *counterexample_to_json(const Counterexample *example) {
  json_t *object = json_object();
  set_text(object, "summary", example->summary);
  set_text(object, "consequence", example->consequence);
  location_set_json(object, "location", &example->location);
  json_object_set_new(object, "inputs", json_from_strings(&example->inputs));
  json_object_set_new(object, "environment", json_from_strings(&example->environment));
  json_object_set_new(object, "source", side_to_json(&example->source));
  json_object_set_new(object, "target", side_to_json(&example->target));
  return object;
}

static const Counterexample *counterexample_from_json(Arena *arena, const json_t *object) {
  if (!json_is_object(object)) return NULL;
  Counterexample *example = NEW(arena, Counterexample);
  *example = (Counterexample){.summary = json_get_text(arena, object, "summary"),
                              .consequence = get_text(arena, object, "consequence"),
                              .location = location_get_json(arena, object, "location"),
                              .inputs = json_get_strings(arena, object, "inputs"),
                              .environment = json_get_strings(arena, object, "environment"),
                              .source = side_from_json(arena, json_object_get(object, "source")),
                              .target = side_from_json(arena, json_object_get(object, "target"))};
  return example;
}

static void set_failure(json_t *object, const FunctionResult *result) {
  if (result->kind != FAILURE_NONE) set_text(object, "kind", failure_kind_name(result->kind));
  set_text(object, "pass", result->pass);
  if (result->step && result->step->before_path) {
    json_t *step = json_object();
    set_text(step, "before", result->step->before_path);
    set_text(step, "after", result->step->after_path);
    json_object_set_new(object, "step", step);
  }
  if (result->counterexample)
    json_object_set_new(object, "counterexample", counterexample_to_json(result->counterexample));
}

static void set_caveats(json_t *object, const FunctionResult *result) {
  json_t *caveats = json_object();
  for (CaveatKind kind = 0; kind < CAVEAT_COUNT && verdict_is_proof(result->verdict); kind++)
    set_text(caveats, caveat_name(kind), result->caveats[kind]);
  if (json_object_size(caveats)) json_object_set(object, "caveats", caveats);
  json_decref(caveats);
}

json_t *result_to_json(const FunctionResult *result) {
  Arena arena = {0};
  json_t *object = json_pack("{so so ss so sb sb sb sf}", "name", json_text(result->name), "demangled",
                             json_text(ir_demangle(&arena, result->name)), "verdict",
                             verdict_name(result->verdict), "reason", json_text(result->reason), "identical",
                             result->identical, "vacuous", result->vacuous, "uses_groups",
                             result->uses_groups, "seconds", round(result->seconds * 1e6) / 1e6);
  arena_free(&arena);
  if (result->line) json_object_set_new(object, "line", json_integer(result->line));
  if (result->relies_on.count)
    json_object_set_new(object, "relies_on", json_from_strings(&result->relies_on));
  if (result->expanded.count) json_object_set_new(object, "expanded", json_from_strings(&result->expanded));
  if (result->needs_callers) json_object_set_new(object, "needs_callers", json_true());
  set_caveats(object, result);
  set_failure(object, result);
  return object;
}

bool result_from_json(Arena *arena, const json_t *object, FunctionResult *result) {
  *result = (FunctionResult){.name = get_text(arena, object, "name"),
                             .line = get_number(object, "line"),
                             .reason = json_get_text(arena, object, "reason"),
                             .identical = get_flag(object, "identical"),
                             .vacuous = get_flag(object, "vacuous"),
                             .uses_groups = get_flag(object, "uses_groups"),
                             .seconds = json_number_value(json_object_get(object, "seconds")),
                             .counterexample =
                                 counterexample_from_json(arena, json_object_get(object, "counterexample")),
                             .pass = get_text(arena, object, "pass"),
                             .relies_on = json_get_strings(arena, object, "relies_on"),
                             .expanded = json_get_strings(arena, object, "expanded"),
                             .needs_callers = get_flag(object, "needs_callers")};
  for (CaveatKind kind = 0; kind < CAVEAT_COUNT; kind++)
    result->caveats[kind] = get_text(arena, json_object_get(object, "caveats"), caveat_name(kind));
  const json_t *step = json_object_get(object, "step");
  if (step)
    result->step = arena_copy(arena,
                              &(WrongStep){.before_path = get_text(arena, step, "before"),
                                           .after_path = get_text(arena, step, "after")},
                              sizeof(WrongStep));
  return result->name && verdict_from_name(json_get_text(arena, object, "verdict"), &result->verdict) &&
         failure_kind_from_name(json_get_text(arena, object, "kind"), &result->kind);
}

FunctionResult result_copy(Arena *arena, const FunctionResult *result) {
  json_t *object = result_to_json(result);
  FunctionResult copy;
  result_from_json(arena, object, &copy);
  json_decref(object);
  return copy;
}

json_t *validation_to_json(const Validation *validation) {
  json_t *functions = json_array();
  for (size_t i = 0; i < validation->functions.count; i++)
    json_array_append_new(functions, result_to_json(&validation->functions.items[i]));
  json_t *root = json_pack("{si so so so so so}", "schema", VALIDATION_SCHEMA, "source",
                           json_text(validation->source_path), "target", json_text(validation->target_path),
                           "functions", functions, "deleted", json_from_strings(&validation->deleted),
                           "added", json_from_strings(&validation->added));
  if (validation->notes.count) json_object_set_new(root, "notes", json_from_strings(&validation->notes));
  step_counts_to_json(validation, root);
  return root;
}

bool validation_from_json(Arena *arena, const json_t *root, const char *path, Validation *validation,
                          Error *error) {
  *validation = (Validation){.source_path = json_get_text(arena, root, "source"),
                             .target_path = json_get_text(arena, root, "target"),
                             .deleted = json_get_strings(arena, root, "deleted"),
                             .added = json_get_strings(arena, root, "added"),
                             .notes = json_get_strings(arena, root, "notes")};
  step_counts_from_json(arena, root, validation);
  const json_t *functions = json_object_get(root, "functions");
  if (!json_is_array(functions)) return error_set(error, "%s: has no list \"functions\"", path);
  for (size_t i = 0; i < json_array_size(functions); i++) {
    FunctionResult result;
    if (!result_from_json(arena, json_array_get(functions, i), &result))
      return error_set(error, "%s: function %zu lacks a name, or has an unknown verdict or kind", path,
                       i + 1);
    PUSH(arena, &validation->functions, result);
  }
  return true;
}
