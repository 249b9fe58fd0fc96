#include "check/stages/verdicts.h"

#include "ir/demangle.h"
#include "ir/load/debug_info.h"
#include "validator/result/result_json.h"

#include <llvm-c/Core.h>
#include <string.h>

// The front end's module, which is loaded if the place of a function is wanted.
typedef struct Definitions {
  Arena arena;
  const char *path;
  LoadedModule loaded;
} Definitions;

static DebugLocation definition_of(Definitions *definitions, Arena *arena, const char *name) {
  Error error;
  if (definitions->path) ir_load_file(&definitions->arena, definitions->path, &definitions->loaded, &error);
  definitions->path = NULL;
  LLVMValueRef function =
      definitions->loaded.module ? LLVMGetNamedFunction(definitions->loaded.module, name) : NULL;
  return function ? llvm_source_location(arena, function) : (DebugLocation){0};
}

// Not with null, and not a vtable pointer with the vtable that clang assumes.
static bool finds_pointers_equal(const TraceStep *step) {
  const char *wanted = strstr(step->text, "= icmp eq ptr ")   ? "true"
                       : strstr(step->text, "= icmp ne ptr ") ? "false"
                                                              : NULL;
  return wanted && step->value && string_equal(step->value, wanted) && !strstr(step->text, " null") &&
         !strstr(step->text, "@_ZT");
}

// What known bugs are recognized by: the summary, the source's IR up to the difference, a line "equal
// pointers" if it found two equal, and the differing instruction of the target after a '>'.
static const char *symptoms(Arena *arena, const FunctionResult *result) {
  Text text = {.arena = arena};
  const Counterexample *example = result->counterexample;
  text_printf(&text, "%s\n", result->reason);
  if (!example) return text.data;
  text_printf(&text, "%s\n", example->summary);
  for (size_t i = 0; i < example->environment.count; i++)
    text_printf(&text, "%s\n", example->environment.items[i]);
  for (size_t i = 0; i < example->source.steps.count; i++) {
    const TraceStep *step = &example->source.steps.items[i];
    text_printf(&text, "%s\n%s", step->text, finds_pointers_equal(step) ? "equal pointers\n" : "");
  }
  for (size_t i = 0; i < example->target.steps.count; i++)
    if (example->target.steps.items[i].differs)
      text_printf(&text, "> %s\n", example->target.steps.items[i].text);
  return text.data;
}

// The counterexample speaks of IR. This speaks of the program.
static const char *harm(FailureKind kind) {
  switch (kind) {
  case FAILURE_GROUP_MERGED:
    return "takes a stale pointer for a laundered one, so a virtual call may reach the old class";
  case FAILURE_PIN_ADDED: return "assumes that a vtable stays the same where the program does not promise it";
  case FAILURE_INVARIANT_ADDED:
    return "assumes that memory never changes where the program does not promise it";
  case FAILURE_CALL: return "changes which function is called, or with what";
  case FAILURE_VALUE:
  case FAILURE_POISON: return "changes the result";
  case FAILURE_MEMORY: return "changes what is left in memory";
  case FAILURE_UB: return "adds undefined behaviour";
  case FAILURE_SYMBOL: return "changes a symbol that other code depends on";
  case FAILURE_INVALID_IR: return "leaves invalid IR, so the compiler or the program may crash";
  case FAILURE_OPTIMIZER_CRASH:
  case FAILURE_NONE: break;
  }
  return "crashes";
}

static void add_refutation(const CheckSession *session, Arena *arena, Definitions *definitions,
                           const FunctionResult *result, ProjectAnswer *answer) {
  FunctionResult *kept = NEW(arena, FunctionResult);
  *kept = result_copy(arena, result);
  const CheckPart *part = answer->parts.items;
  Problem problem = {.evidence = EVIDENCE_COUNTEREXAMPLE,
                     .rule = failure_kind_name(kept->kind),
                     .message = arena_printf(arena, "the optimizer %s", harm(kept->kind)),
                     .function = ir_demangle(arena, kept->name),
                     .pass = kept->pass ? kept->pass : "",
                     .refutation = kept};
  if (kept->counterexample) problem.location = kept->counterexample->location;
  if (!problem.location.count) problem.location = definition_of(definitions, arena, kept->name);
  PUSH(arena, &problem.parts,
       part->kind == PART_LINK ? arena_printf(arena, "the link of %s", part->name) : part->name);
  session_add_problem(session, arena, answer, problem, symptoms(arena, kept));
}

// A proof says nothing of code that is undefined. That is how a gap in clang or a stale pointer looks to it.
static const char *doubt_about(const FunctionResult *result) {
  if (result->caveats[CAVEAT_PIN_CONFLICT])
    return "on some path one pointer sees two vtables, so the proof says nothing there; --run shows where";
  if (result->vacuous) return "vacuous: no run of it is defined within the bound on loops";
  return result->caveats[CAVEAT_NO_RETURN] ? "no run of it that returns is defined within the bound on loops"
                                           : NULL;
}

static void note_assumptions(Arena *arena, const FunctionResult *result, ProjectAnswer *answer) {
  static const char NOTE[] =
      "some proofs assume that no store gives its bytes a new type; --storage-reuse does not";
  if (result->caveats[CAVEAT_STORAGE_REUSE] && !strings_have(&answer->notes, NOTE))
    PUSH(arena, &answer->notes, NOTE);
}

static void add_undecided(Arena *arena, Definitions *definitions, const FunctionResult *result,
                          CheckPart *part) {
  DebugLocation location = definition_of(definitions, arena, result->name);
  if (location.count) location.items->file = answer_path(arena, location.items->file);
  const char *reason = verdict_is_proof(result->verdict) ? doubt_about(result) : result->reason;
  PUSH(arena, &part->undecided,
       (UndecidedFunction){arena_strdup(arena, result->name), arena_strdup(arena, reason), location,
                           result->uses_groups});
}

bool was_not_reached(const FunctionResult *result) {
  return result_is_cut_short(result) || strstr(result->reason, REASON_PAST_DEADLINE);
}

bool add_verdicts(const CheckSession *session, Arena *arena, const Optimization *optimization,
                  const Validation *validation, ProjectAnswer *answer) {
  CheckPart *part = answer->parts.items;
  Definitions definitions = {.path = optimization->files.items[0]->front};
  bool is_whole = true;
  for (size_t i = 0; i < validation->functions.count; i++) {
    const FunctionResult *result = &validation->functions.items[i];
    ProofOutcome outcome =
        verdict_is_proof(result->verdict) && doubt_about(result) ? OUTCOME_UNDECIDED : outcome_of(result);
    note_assumptions(arena, result, answer);
    part->counts.functions.of[outcome]++;
    part->counts.group_functions.of[outcome] += result->uses_groups;
    if (was_not_reached(result))
      is_whole = false;
    else if (outcome == OUTCOME_WRONG)
      add_refutation(session, arena, &definitions, result, answer);
    else if (outcome == OUTCOME_UNDECIDED)
      add_undecided(arena, &definitions, result, part);
  }
  ir_unload(&definitions.loaded);
  arena_free(&definitions.arena);
  return is_whole;
}
