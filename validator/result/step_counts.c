#include "validator/result/step_counts.h"

#include "support/json_strings.h"

#include <math.h>
#include <string.h>

static void add_counts(StepCounts *sum, const StepCounts *more) {
  sum->total += more->total;
  sum->seconds += more->seconds;
  for (size_t i = 0; i < VERDICT_COUNT; i++) sum->by_verdict[i] += more->by_verdict[i];
}

static void add_to_pass(Arena *arena, Validation *validation, const StepCounts *more) {
  size_t place = 0, count = validation->passes.count;
  while (place < count && strcmp(validation->passes.items[place].pass, more->pass) < 0) place++;
  if (place == count || !string_equal(validation->passes.items[place].pass, more->pass)) {
    PUSH(arena, &validation->passes, *more);
    StepCounts *counts = &validation->passes.items[place];
    memmove(counts + 1, counts, (count - place) * sizeof *counts);
    *counts = (StepCounts){.pass = arena_strdup(arena, more->pass)};
  }
  add_counts(&validation->passes.items[place], more);
}

void validation_count_step(Arena *arena, Validation *validation, const char *pass,
                           const FunctionResult *result) {
  StepCounts one = {.pass = pass ? pass : "(unknown)", .total = 1, .seconds = result->seconds};
  one.by_verdict[step_verdict(result)] = 1;
  add_to_pass(arena, validation, &one);
}

void validation_add_steps(Arena *arena, Validation *validation, const Validation *other) {
  validation->has_steps |= other->has_steps;
  for (size_t i = 0; i < other->passes.count; i++) add_to_pass(arena, validation, &other->passes.items[i]);
}

StepCounts validation_step_totals(const Validation *validation) {
  StepCounts totals = {0};
  for (size_t i = 0; i < validation->passes.count; i++) add_counts(&totals, &validation->passes.items[i]);
  return totals;
}

static json_t *counts_to_json(const StepCounts *counts) {
  json_t *object = json_object();
  if (counts->pass) json_object_set_new(object, "pass", json_text(counts->pass));
  json_object_set_new(object, "total", json_integer((json_int_t)counts->total));
  for (size_t i = 0; i < VERDICT_COUNT; i++)
    json_object_set_new(object, verdict_name(VERDICTS_IN_ORDER[i]),
                        json_integer((json_int_t)counts->by_verdict[VERDICTS_IN_ORDER[i]]));
  if (counts->pass) json_object_set_new(object, "seconds", json_real(round(counts->seconds * 1e6) / 1e6));
  return object;
}

void step_counts_to_json(const Validation *validation, json_t *root) {
  if (!validation->has_steps) return;
  const StepCounts totals = validation_step_totals(validation);
  json_object_set_new(root, "steps", counts_to_json(&totals));
  json_t *passes = json_array();
  for (size_t i = 0; i < validation->passes.count; i++)
    json_array_append_new(passes, counts_to_json(&validation->passes.items[i]));
  json_object_set_new(root, "steps_by_pass", passes);
}

void step_counts_from_json(Arena *arena, const json_t *root, Validation *validation) {
  const json_t *passes = json_object_get(root, "steps_by_pass");
  validation->has_steps = json_is_array(passes);
  for (size_t i = 0; i < json_array_size(passes); i++) {
    const json_t *object = json_array_get(passes, i);
    StepCounts counts = {.pass = json_get_text(arena, object, "pass"),
                         .seconds = json_number_value(json_object_get(object, "seconds"))};
    for (Verdict verdict = 0; verdict < (Verdict)VERDICT_COUNT; verdict++)
      counts.total += counts.by_verdict[verdict] =
          (size_t)json_integer_value(json_object_get(object, verdict_name(verdict)));
    add_to_pass(arena, validation, &counts);
  }
}
