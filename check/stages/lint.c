// Lints all files at once, so that calls are followed from one into another.
#include "audit/lint/lint.h"
#include "check/answer/answer_json.h"
#include "check/stages/stages.h"
#include "check/stages/tasks.h"
#include "ir/demangle.h"

#include <string.h>

static const char NAME[] = "all files";

static DebugLocation location_of(Arena *arena, const LintPlace *place) {
  DebugLocation location = {0};
  if (place->source.file)
    PUSH(arena, &location,
         (SourceFrame){place->source.file, place->source.line, place->source.column,
                       place->function ? ir_demangle(arena, place->function) : ""});
  return location;
}

// lint knows a file only by its bitcode in the scratch folder.
static const char *with_file_names(const CheckSession *session, Arena *arena, const char *text) {
  for (size_t i = 0; i < session->files.count; i++) {
    const CompiledFile *file = &session->files.items[i];
    const char *found = file->front ? strstr(text, file->front) : NULL;
    if (found)
      text = arena_printf(arena, "%.*s%s%s", (int)(found - text), text, file->source->name,
                          found + strlen(file->front));
  }
  return text;
}

static void add_finding(const CheckSession *session, Arena *arena, const LintFinding *finding,
                        ProjectAnswer *answer) {
  Problem problem = {.evidence = EVIDENCE_LINT,
                     .rule = lint_rule_name(finding->rule),
                     .message = with_file_names(session, arena, finding->message),
                     .function = finding->place.function ? ir_demangle(arena, finding->place.function) : "",
                     .location = location_of(arena, &finding->place),
                     .pass = "",
                     .remedy = lint_rule_remedy(finding->rule)};
  if (finding->related_message)
    PUSH(arena, &problem.notes,
         (ProblemNote){finding->related_message, location_of(arena, &finding->related)});
  PUSH(arena, &problem.parts, with_file_names(session, arena, finding->module));
  session_add_problem(session, arena, answer, problem, finding->message);
}

static PartStatus lint_all(const CheckSession *session, void *context, size_t index, Text *reply) {
  (void)context, (void)index;
  Arena *arena = reply->arena;
  Strings paths = {0};
  Digest key = key_for_answer(&session->tools, "lint");
  for (size_t i = 0; i < session->files.count; i++) {
    const CompiledFile *file = &session->files.items[i];
    if (!file->front) continue;
    PUSH(arena, &paths, file->front);
    key = key_for(&key, arena_printf(arena, "%s %s", file->key.hex, file->source->name));
  }
  if (cache_get(&session->options->cache, &key, reply)) return PART_DONE;
  LintResult result = {0};
  Error error;
  if (paths.count && !lint_files(arena, &paths, false, &result, &error)) {
    text_add(reply, with_file_names(session, arena, error.message));
    return PART_FAILED;
  }
  ProjectAnswer answer = {0};
  // All files get the flag here. clang leaves no sign of it in one without classes or code, which is no mix.
  for (size_t i = 0; i < result.findings.count; i++)
    if (result.findings.items[i].rule != RULE_MIXED_MODULES)
      add_finding(session, arena, &result.findings.items[i], &answer);
  for (size_t i = 0; i < result.notes.count; i++)
    PUSH(arena, &answer.notes, with_file_names(session, arena, result.notes.items[i]));
  answer_encode(reply, &answer);
  cache_put(&session->options->cache, &key, reply->data, reply->length);
  return PART_DONE;
}

static void collect_findings(CheckSession *session, void *context, size_t index, PartStatus status,
                             const char *reply) {
  (void)context, (void)index;
  ProjectAnswer findings;
  if (status == PART_DONE && !answer_decode(session->arena, reply, &findings)) status = PART_FAILED;
  if (status == PART_DONE) answer_absorb(session->arena, session->answer, &findings);
  session_add_part(session, PART_LINT, NAME, status, status == PART_DONE ? "" : reply);
}

void lint_project(CheckSession *session) {
  tasks_run(session, &(Tasks){"linting", 1, NULL, lint_all, collect_findings, NULL});
}
