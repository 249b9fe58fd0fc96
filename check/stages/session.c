#include "check/stages/session.h"

#include "support/clock.h"
#include "support/interrupt.h"
#include "support/path_forms.h"

const char *session_stop_reason(const CheckSession *session) {
  if (interrupt_signal()) return "the run was interrupted";
  return clock_now() >= session->deadline ? "the time ran out" : NULL;
}

void session_show_progress(CheckSession *session) {
  if (session->options->progress) session->options->progress(session->options->context, &session->progress);
}

void session_add_part(CheckSession *session, PartKind kind, const char *name, PartStatus status,
                      const char *message) {
  PUSH(session->arena, &session->answer->parts,
       (CheckPart){
           .kind = kind, .name = name, .status = status, .message = arena_strdup(session->arena, message)});
}

Digest key_for_answer(const Digest *base, const char *purpose) {
  Arena arena = {0};
  Digest here = key_for(base, path_resolve(&arena, "", "."));
  arena_free(&arena);
  return key_for(&here, purpose);
}

const char *answer_path(Arena *arena, const char *path) {
  return path_for_user(arena, path_resolve(arena, "", path));
}

static void rename_files(Arena *arena, const DebugLocation *location) {
  for (size_t i = 0; i < location->count; i++)
    location->items[i].file = answer_path(arena, location->items[i].file);
}

static void rename_traced_files(Arena *arena, const CounterexampleSide *side) {
  for (size_t i = 0; i < side->steps.count; i++) rename_files(arena, &side->steps.items[i].location);
}

static bool is_own(const DebugLocation *location) {
  return location->count && !path_is_system_header(location_own_frame(location)->file);
}

// Nobody can change the standard library, so a problem in it is shown at a related place of the project.
static void prefer_own_place(Arena *arena, Problem *problem) {
  for (size_t i = 0; i < problem->notes.count && !is_own(&problem->location); i++) {
    ProblemNote *note = &problem->notes.items[i], own = *note;
    if (!is_own(&own.location)) continue;
    *note = (ProblemNote){"it happens here, in a system header", problem->location};
    problem->location = own.location;
    problem->message = arena_printf(arena, "%s; %s", problem->message, own.message);
  }
}

void session_add_problem(const CheckSession *session, Arena *arena, ProjectAnswer *answer, Problem problem,
                         const char *details) {
  static const char LAST_RESORT[] =
      "mark the function [[clang::optnone]], and report the step that --steps writes to LLVM";
  rename_files(arena, &problem.location);
  for (size_t i = 0; i < problem.notes.count; i++) rename_files(arena, &problem.notes.items[i].location);
  const Counterexample *example = problem.refutation ? problem.refutation->counterexample : NULL;
  if (example) {
    rename_traced_files(arena, &example->source);
    rename_traced_files(arena, &example->target);
  }
  prefer_own_place(arena, &problem);
  const KnownBug *bug =
      known_bug_matching(&session->bugs, &(Symptom){problem.rule, problem.pass, details, session->release});
  problem.bug = bug ? bug->id : "";
  if (!problem.remedy) problem.remedy = bug ? bug->remedy : LAST_RESORT;
  answer_add_problem(arena, answer, &problem);
}
