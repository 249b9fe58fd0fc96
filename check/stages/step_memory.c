// An entry has a line for each step: its key, its limit, and its result as JSON.
#include "check/stages/step_memory.h"

#include "support/json_strings.h"
#include "validator/result/result_json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS_IN_MEMORY = 1000000 };

struct RememberedStep {
  const char *key, *result;
  double limit; // the seconds that did not suffice; infinite for a result that more time would not change
  uint64_t needed_in;
};

static RememberedStep *remember(StepMemory *memory, const char *key, double limit, const char *result) {
  RememberedStep *step = name_map_get(&memory->by_key, key);
  if (!step) {
    step = NEW(&memory->arena, RememberedStep);
    step->key = arena_strdup(&memory->arena, key);
    name_map_put(&memory->arena, &memory->by_key, step->key, step);
  }
  if (step->result && step->limit >= limit) return step;
  step->limit = limit;
  step->result = arena_strdup(&memory->arena, result);
  return step;
}

static void mark_needed(StepMemory *memory, RememberedStep *step) {
  if (step->needed_in != memory->visit) PUSH(&memory->arena, &memory->needed, step);
  step->needed_in = memory->visit;
}

static bool find(void *context, Arena *arena, const char *key, double timeout, FunctionResult *result) {
  StepMemory *memory = context;
  RememberedStep *step = name_map_get(&memory->by_key, key);
  if (!step || step->limit < timeout) return false;
  mark_needed(memory, step);
  json_t *object = json_loads(step->result, 0, NULL);
  bool found = object && result_from_json(arena, object, result);
  json_decref(object);
  return found;
}

static void store(void *context, const char *key, double timeout, const FunctionResult *result) {
  Arena scratch = {0};
  Text json = {.arena = &scratch};
  FunctionResult nameless = *result;
  nameless.name = "";
  nameless.seconds = 0;
  json_append_and_release(&json, result_to_json(&nameless), JSON_COMPACT);
  // Any undecided result may be due to the limit, even one that does not say so.
  bool is_final = result->verdict == VERDICT_CORRECT || result->verdict == VERDICT_UNSUPPORTED;
  mark_needed(context, remember(context, key, is_final ? HUGE_VAL : timeout, json.data));
  arena_free(&scratch);
}

StepCache step_memory_open(StepMemory *memory, const Digest *entry) {
  if (memory->by_key.by_hash.count > MOST_STEPS_IN_MEMORY) {
    arena_free(&memory->arena);
    *memory = (StepMemory){.cache = memory->cache};
  }
  memory->entry = *entry;
  memory->visit++;
  memory->loaded.count = memory->needed.count = 0;
  Arena scratch = {0};
  Text lines = {.arena = &scratch};
  cache_get(memory->cache, entry, &lines);
  for (char *rest = lines.data, *line; (line = strsep(&rest, "\n"));) {
    const char *key = strsep(&line, " "), *limit = strsep(&line, " ");
    if (line) PUSH(&memory->arena, &memory->loaded, remember(memory, key, strtod(limit, NULL), line));
  }
  arena_free(&scratch);
  return (StepCache){find, store, memory};
}

void step_memory_close(StepMemory *memory, bool visited_all) {
  for (size_t i = 0; !visited_all && i < memory->loaded.count; i++)
    mark_needed(memory, memory->loaded.items[i]);
  Arena scratch = {0};
  Text lines = {.arena = &scratch};
  for (size_t i = 0; memory->cache->folder && i < memory->needed.count; i++) {
    const RememberedStep *step = memory->needed.items[i];
    text_printf(&lines, "%s %.17g %s\n", step->key, step->limit, step->result);
  }
  if (lines.length) cache_put(memory->cache, &memory->entry, lines.data, lines.length);
  arena_free(&scratch);
}
