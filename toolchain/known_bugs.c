#include "toolchain/known_bugs.h"

#include "support/json_strings.h"

#include <assert.h>
#include <string.h>

extern const char KNOWN_BUGS[]; // from known_bugs.json, by the build

static KnownBug bug_from_json(Arena *arena, const json_t *object) {
  KnownBug bug = {.id = json_get_text(arena, object, "id"),
                  .title = json_get_text(arena, object, "title"),
                  .remedy = json_get_text(arena, object, "remedy"),
                  .upstream = json_get_strings(arena, object, "upstream"),
                  .fixed_in = (unsigned)json_integer_value(json_object_get(object, "fixed_in"))};
  const json_t *signs = json_object_get(object, "signs");
  for (size_t i = 0; i < json_array_size(signs); i++) {
    const json_t *sign = json_array_get(signs, i);
    PUSH(arena, &bug.signs,
         (BugSign){json_get_text(arena, sign, "rules"), json_get_text(arena, sign, "passes"),
                   json_get_strings(arena, sign, "texts")});
  }
  assert(*bug.id && *bug.title && *bug.remedy && bug.signs.count);
  return bug;
}

KnownBugs known_bugs_load(Arena *arena) {
  json_t *root = json_loads(KNOWN_BUGS, 0, NULL);
  assert(root);
  KnownBugs bugs = {0};
  const json_t *list = json_object_get(root, "bugs");
  for (size_t i = 0; i < json_array_size(list); i++)
    PUSH(arena, &bugs, bug_from_json(arena, json_array_get(list, i)));
  json_decref(root);
  return bugs;
}

// A pass is known by its name, without the options that follow in brackets.
static bool shows(const BugSign *sign, const Symptom *symptom) {
  bool matches = word_list_has(sign->rules, symptom->rule, strlen(symptom->rule)) &&
                 (!*sign->passes || word_list_has(sign->passes, symptom->pass, strcspn(symptom->pass, "<")));
  for (size_t i = 0; matches && i < sign->texts.count; i++)
    matches = strstr(symptom->details, sign->texts.items[i]);
  return matches;
}

const KnownBug *known_bug_matching(const KnownBugs *bugs, const Symptom *symptom) {
  for (size_t i = 0; i < bugs->count; i++) {
    const KnownBug *bug = &bugs->items[i];
    if (bug->fixed_in && bug->fixed_in <= symptom->release) continue;
    for (size_t j = 0; j < bug->signs.count; j++)
      if (shows(&bug->signs.items[j], symptom)) return bug;
  }
  return NULL;
}

const KnownBug *known_bug_named(const KnownBugs *bugs, const char *id) {
  for (size_t i = 0; i < bugs->count; i++)
    if (string_equal(bugs->items[i].id, id)) return &bugs->items[i];
  return NULL;
}
