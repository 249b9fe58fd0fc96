#include "check/answer/accepted.h"

#include "support/json.h"
#include "support/path_forms.h"
#include "support/text.h"
#include "support/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { ACCEPTED_SCHEMA = 1 };

AcceptedProblems accepted_none(Arena *arena, const char *path) {
  return (AcceptedProblems){.folder = path_parent(arena, path_resolve(arena, "", path))};
}

bool accepted_read(Arena *arena, const char *path, AcceptedProblems *accepted, Error *error) {
  *accepted = accepted_none(arena, path);
  json_t *root = json_read_versioned(path, ACCEPTED_SCHEMA, error);
  if (!root) return false;
  const json_t *list = json_object_get(root, "accepted");
  bool ok = json_is_array(list) ||
            error_set(error, "%s: not a baseline of `check`: it has no list \"accepted\"", path);
  for (size_t i = 0; ok && i < json_array_size(list); i++) {
    const json_t *item = json_array_get(list, i);
    AcceptedProblem problem = {json_get_text(arena, item, "rule"), json_get_text(arena, item, "file"),
                               json_get_text(arena, item, "text")};
    ok = *problem.rule || error_set(error, "%s: entry %zu has no \"rule\"", path, i + 1);
    PUSH(arena, &accepted->problems, problem);
  }
  json_decref(root);
  return ok;
}

bool accepted_write(const char *path, const AcceptedProblems *accepted, Error *error) {
  json_t *list = json_array();
  for (size_t i = 0; i < accepted->problems.count; i++) {
    const AcceptedProblem *problem = &accepted->problems.items[i];
    json_array_append_new(list, json_pack("{so so so}", "file", json_text(problem->file), "rule",
                                          json_text(problem->rule), "text", json_text(problem->text)));
  }
  return json_write_and_release(path, json_pack("{si so}", "schema", ACCEPTED_SCHEMA, "accepted", list),
                                error);
}

static const char *with_single_spaces(Arena *arena, const char *text) {
  Text result = {.arena = arena};
  for (bool follows_space = false; *text; follows_space = isspace((uint8_t)*text++)) {
    if (isspace((uint8_t)*text)) continue;
    if (follows_space && result.length) text_add(&result, " ");
    text_add_bytes(&result, text, 1);
  }
  return utf8_repair(arena, text_string(&result));
}

// A known bug keeps its name whether lint or a proof finds it. Another wrong step goes by its pass, since the
// kind of difference varies with the code around it.
static AcceptedProblem identify(Arena *arena, const char *folder, const ProjectAnswer *answer,
                                const Problem *problem) {
  const SourceFrame *frame = location_own_frame(&problem->location);
  const char *text = frame ? answer_quote(answer, frame) : NULL;
  const char *file = frame ? path_relative(arena, folder, path_resolve(arena, "", frame->file)) : "";
  const char *cause = *problem->pass ? problem->pass : problem->rule;
  return (AcceptedProblem){*problem->bug ? problem->bug : cause, utf8_repair(arena, file),
                           with_single_spaces(arena, text ? text : problem->function)};
}

static int compare_accepted(const void *left_problem, const void *right_problem) {
  const AcceptedProblem *left = left_problem, *right = right_problem;
  int order = strcmp(left->file, right->file);
  if (!order) order = strcmp(left->text, right->text);
  return order ? order : strcmp(left->rule, right->rule);
}

static bool take_match(const AcceptedProblems *accepted, const AcceptedProblem *wanted, bool *taken) {
  for (size_t i = 0; i < accepted->problems.count; i++)
    if (!taken[i] && !compare_accepted(&accepted->problems.items[i], wanted)) return taken[i] = true;
  return false;
}

void accepted_mark(Arena *arena, const AcceptedProblems *accepted, ProjectAnswer *answer) {
  bool *taken = NEW_ARRAY(arena, bool, accepted->problems.count);
  answer->has_baseline = true;
  for (size_t i = 0; i < answer->problems.count; i++) {
    AcceptedProblem identity = identify(arena, accepted->folder, answer, &answer->problems.items[i]);
    answer->problems.items[i].in_baseline = take_match(accepted, &identity, taken);
  }
}

void accepted_update(Arena *arena, AcceptedProblems *accepted, const ProjectAnswer *answer, bool is_whole) {
  if (is_whole) accepted->problems.count = 0;
  const AcceptedProblems before = *accepted;
  bool *taken = NEW_ARRAY(arena, bool, before.problems.count);
  for (size_t i = 0; i < answer->problems.count; i++) {
    AcceptedProblem identity = identify(arena, accepted->folder, answer, &answer->problems.items[i]);
    if (!take_match(&before, &identity, taken)) PUSH(arena, &accepted->problems, identity);
  }
  if (accepted->problems.count)
    qsort(accepted->problems.items, accepted->problems.count, sizeof(AcceptedProblem), compare_accepted);
}
