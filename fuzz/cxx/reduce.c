// A generated program is reduced as data, and stays well-defined by construction. Any other is cut as text,
// and each candidate must prove itself: ASan and UBSan see most undefined behaviour, and the interpreter
// sees what they miss, such as a stale pointer or an uninitialized value.
#include "fuzz/cxx/reduce.h"

#include "fuzz/cxx/generator/print.h"
#include "fuzz/cxx/triage/cuts.h"
#include "fuzz/cxx/triage/triage.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/interrupt.h"

#include <string.h>

static const char USUAL_FLAGS[] = "-O2 -fstrict-vtable-pointers";

// Harmless in code that never runs, but a reader of the report would stop at them.
static const char TIDINESS[] = "-Werror=return-type -Werror=uninitialized";

typedef struct Reducer {
  CxxTriage triage;
  Toolchain toolchain;
  double deadline;
  CxxFailure best;
  bool interpretable;
  bool confirmed;       // `best` fails, and is well-defined
  const char *tidiness; // warnings that the original does not have, as errors
} Reducer;

static bool deadline_has_passed(const void *context) {
  const Reducer *reducer = context;
  return reducer->deadline > 0 && clock_now() > reducer->deadline;
}

// Include paths and macros stay, so the flags are those of the failure with the optimizer turned off.
static bool run_unoptimized(const CxxTriage *triage, CxxFailure *failure, const char *more_flags,
                            BuildResult *result) {
  Toolchain unsabotaged = *triage->toolchain;
  unsabotaged.sabotage = SABOTAGE_NONE;
  const Build build = {.source = failure->source,
                       .flags = flags_unoptimized(triage->arena, failure->flags),
                       .stage_flags = {more_flags}};
  if (!toolchain_test(triage->arena, &unsabotaged, &build, NULL, result, triage->error)) return false;
  failure->expected = result->actual;
  return true;
}

// Sets `why_undefined` if the program may be undefined.
static bool check_defined(const CxxTriage *triage, const CxxFailure *failure, const char **why_undefined,
                          InterpretedOutcome *outcome, const char **caveat) {
  Toolchain unsabotaged = *triage->toolchain;
  unsabotaged.sabotage = SABOTAGE_NONE;
  Interpretation interpretation = {INTERPRETED_UNKNOWN, ""};
  CxxFailure sanity_run;
  *why_undefined = NULL;
  if (unsabotaged.is_clang &&
      !interpret_front_end(triage->arena, &unsabotaged, failure, &interpretation, triage->error))
    return false;
  *outcome = interpretation.outcome;
  if (*outcome == INTERPRETED_UNDEFINED && failure->ending == ENDING_WRONG) {
    *why_undefined = arena_printf(
        triage->arena,
        "before any pass has run, its IR %s; either the program is undefined or clang's front end is wrong",
        interpretation.remark);
    return true;
  }
  if (!triage_sanity_check(triage, failure, &sanity_run, caveat)) return false;
  if (sanity_run.ending != ENDING_RIGHT)
    *why_undefined =
        arena_printf(triage->arena, "it fails with %s:\n%s", sanity_run.flags, sanity_run.actual);
  return true;
}

static bool still_fails(Reducer *reducer, const CxxTriage *triage, CxxFailure *candidate, bool *fails) {
  *fails = false;
  BuildResult plain;
  if (!run_unoptimized(triage, candidate, reducer->tidiness, &plain)) return false;
  if (plain.ending != ENDING_RIGHT) return true;
  if (!triage_test(triage, candidate)) return false;
  if (candidate->ending != reducer->best.ending) return true;
  const char *why_undefined, *caveat;
  InterpretedOutcome outcome;
  if (!check_defined(triage, candidate, &why_undefined, &outcome, &caveat)) return false;
  *fails = !why_undefined && (outcome == INTERPRETED_RIGHT || !reducer->interpretable);
  return true;
}

static bool try_source(Reducer *reducer, const char *source, bool *kept) {
  Arena scratch = {0}, *arena = reducer->triage.arena;
  CxxTriage triage = reducer->triage;
  triage.arena = &scratch;
  CxxFailure candidate = {.source = source, .flags = reducer->best.flags};
  bool ok = still_fails(reducer, &triage, &candidate, kept);
  if (ok && *kept)
    reducer->best =
        (CxxFailure){arena_strdup(arena, source), candidate.flags, arena_strdup(arena, candidate.expected),
                     candidate.ending, arena_strdup(arena, candidate.actual)};
  arena_free(&scratch);
  return ok;
}

// Cuts come from the end to the start, so after one succeeds, those that end before it are still valid.
static bool cut_once_through(Reducer *reducer, bool *progressed) {
  Arena arena = {0};
  Cuts cuts = cuts_list(&arena, reducer->best.source);
  size_t untouched = SIZE_MAX;
  bool ok = true, kept;
  for (size_t i = 0; ok && i < cuts.count && !stop_is_due(reducer->triage.stop); i++) {
    if (cuts.items[i].end > untouched) continue;
    Arena scratch = {0};
    ok = try_source(reducer, cut_apply(&scratch, reducer->best.source, cuts.items[i]), &kept);
    arena_free(&scratch);
    if (ok && kept) untouched = cuts.items[i].begin;
  }
  *progressed = untouched != SIZE_MAX;
  arena_free(&arena);
  return ok;
}

static bool cut_down(Reducer *reducer) {
  Arena *arena = reducer->triage.arena;
  bool ok = true, kept, progressed = true;
  while (ok && progressed) {
    const char *tidy = source_tidy(arena, reducer->best.source);
    ok = (string_equal(tidy, reducer->best.source) || try_source(reducer, tidy, &kept)) &&
         cut_once_through(reducer, &progressed);
  }
  return ok;
}

static bool conclude(Reducer *reducer, const Program *program, CxxReduction *result) {
  const CxxTriage *triage = &reducer->triage;
  Blame blame;
  if (!blame_failure(triage->arena, triage->toolchain, &reducer->best, &blame, triage->error)) return false;
  result->end = REDUCE_DONE;
  result->finding = triage_describe(triage, &reducer->best, &blame, program);
  return true;
}

static bool reduce_text(Reducer *reducer, const char *name, CxxReduction *result) {
  const CxxTriage *triage = &reducer->triage;
  BuildResult plain;
  if (!run_unoptimized(triage, &reducer->best, "", &plain)) return false;
  if (plain.ending != ENDING_RIGHT)
    return error_set(triage->error, "%s: does not %s without optimization:\n%s", name,
                     plain.ending == ENDING_WRONG ? "end with exit code 0" : "build", plain.actual);
  if (!triage_test(triage, &reducer->best)) return false;
  if (reducer->best.ending == ENDING_RIGHT) return true;
  const char *why_undefined;
  InterpretedOutcome outcome;
  if (!check_defined(triage, &reducer->best, &why_undefined, &outcome, &result->note)) return false;
  if (why_undefined) {
    *result = (CxxReduction){.end = REDUCE_DOUBTFUL, .note = why_undefined};
    return true;
  }
  reducer->confirmed = true;
  CxxFailure retried = reducer->best;
  if (!run_unoptimized(triage, &retried, TIDINESS, &plain)) return false;
  reducer->tidiness = plain.ending == ENDING_RIGHT ? TIDINESS : "";
  reducer->interpretable = outcome == INTERPRETED_RIGHT;
  if (!reducer->interpretable && *result->note) {
    *result = (CxxReduction){
        .end = REDUCE_DOUBTFUL,
        .note = arena_printf(triage->arena, "the interpreter cannot run it, and %s", result->note)};
    return true;
  }
  if (!reducer->interpretable)
    result->note = "the interpreter cannot run this program, so only ASan and UBSan vouch for the result; "
                   "check it for stale pointers";
  return cut_down(reducer) && conclude(reducer, NULL, result);
}

static bool reduce_generated(Reducer *reducer, Program *program, CxxReduction *result) {
  bool ok = triage_reduce(&reducer->triage, reducer->best.flags, program, &reducer->best);
  reducer->confirmed = reducer->best.ending != ENDING_RIGHT;
  return ok && (!reducer->confirmed || conclude(reducer, program, result));
}

static bool keep_after_interrupt(const Reducer *reducer, const Program *program, CxxReduction *result) {
  const CxxTriage *triage = &reducer->triage;
  if (!interrupt_signal() || !reducer->confirmed) return false;
  const Blame nobody = {"unknown", false, "The reduction was cut short."};
  *result = (CxxReduction){REDUCE_CUT_SHORT, arena_strdup(triage->arena, triage->error->message),
                           triage_describe(triage, &reducer->best, &nobody, program)};
  return true;
}

typedef struct Subject {
  const char *name, *source, *flags;
  Sabotage sabotage;
  Program *program; // null unless the source is its text
} Subject;

static bool reduce_subject(Arena *arena, const Subject *subject, const ReduceOptions *options,
                           CxxReduction *result, Error *error) {
  *result = (CxxReduction){.end = REDUCE_NO_FAILURE, .note = ""};
  const char *scratch = folder_create_temporary(arena, error);
  if (!scratch) return false;
  Reducer reducer = {
      .triage = {arena, &reducer.toolchain, {deadline_has_passed, &reducer}, error},
      .deadline = options->seconds > 0 ? clock_now() + options->seconds : 0,
      .best = {.source = subject->source, .flags = options->flags ? options->flags : subject->flags}};
  bool ok = toolchain_open(arena, options->cc, subject->sabotage, scratch, &reducer.toolchain, error) &&
            toolchain_probe(arena, &reducer.toolchain, reducer.best.flags, error) &&
            (subject->program ? reduce_generated(&reducer, subject->program, result)
                              : reduce_text(&reducer, subject->name, result));
  path_remove_tree(scratch);
  return ok || keep_after_interrupt(&reducer, subject->program, result);
}

bool reduce_cxx_finding(Arena *arena, const Finding *finding, const ReduceOptions *options,
                        CxxReduction *result, Error *error) {
  Subject subject = {.name = path_join(arena, finding->folder, "program.cpp"),
                     .source = finding_file(finding, "program.cpp"),
                     .flags = finding->flags};
  if (!subject.source) return error_set(error, "%s: the finding has no program.cpp", finding->folder);
  if (starts_with(subject.flags, STANDARD_FLAG " ")) subject.flags += strlen(STANDARD_FLAG " ");
  Program program;
  // The user may have edited the source since.
  if (triage_read_recipe(finding, &program, &subject.sabotage) &&
      string_equal(program_print(arena, &program), subject.source))
    subject.program = &program;
  return reduce_subject(arena, &subject, options, result, error);
}

bool reduce_cxx_source(Arena *arena, const char *name, const char *source, const ReduceOptions *options,
                       CxxReduction *result, Error *error) {
  return reduce_subject(arena, &(Subject){.name = name, .source = source, .flags = USUAL_FLAGS}, options,
                        result, error);
}
