// A generated program is reduced as data, and stays well-defined by construction. Any other is cut as text,
// by us and then by C-Vise, and each candidate must prove itself.
#include "fuzz/cxx/reduce.h"

#include "fuzz/cxx/generator/print.h"
#include "fuzz/cxx/triage/amalgamate.h"
#include "fuzz/cxx/triage/candidate.h"
#include "fuzz/cxx/triage/cuts.h"
#include "fuzz/cxx/triage/cvise.h"
#include "fuzz/cxx/triage/filing.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/interrupt.h"

#include <string.h>

static const char USUAL_FLAGS[] = "-O2 -fstrict-vtable-pointers";

// C-Vise goes on for hours if it may, and does nothing in a few seconds.
static const double CVISE_SECONDS = 300, LEAST_CVISE_SECONDS = 10;
// It must have been stopped by the deadline, when a child that still runs would interrupt us.
static const double CVISE_MARGIN = 3;

typedef struct Subject {
  const char *name, *source, *flags;
  const char *located; // the source, as messages should name its lines
  Sabotage sabotage;
  Program *program; // null unless the source is its text
} Subject;

typedef struct Reducer {
  CxxTriage triage;
  Toolchain toolchain;
  const ReduceOptions *options;
  double deadline;
  CxxFailure best;
  Likeness likeness;
  bool confirmed; // `best` fails, and is well-defined
} Reducer;

static bool deadline_has_passed(const void *context) {
  const Reducer *reducer = context;
  return reducer->options->keeps_case || (reducer->deadline > 0 && clock_now() > reducer->deadline);
}

static bool try_source(Reducer *reducer, const char *source, bool *kept) {
  Arena scratch = {0}, *arena = reducer->triage.arena;
  CxxTriage triage = reducer->triage;
  triage.arena = &scratch;
  CxxFailure candidate = {.source = source, .flags = reducer->best.flags};
  bool ok = candidate_fails_alike(&triage, reducer->likeness, &candidate, kept);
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

// Four digits, for the command line of C-Vise's test.
static const char *spell_likeness(Arena *arena, Likeness likeness, bool compiles_only) {
  return arena_printf(arena, "%d%d%d%d", likeness.ending, likeness.interpretable, likeness.tidy,
                      compiles_only);
}

// Its result is judged again, since it may have been stopped in the middle of a write.
static bool run_cvise(Reducer *reducer, CxxReduction *result) {
  Arena *arena = reducer->triage.arena;
  const Toolchain *toolchain = &reducer->toolchain;
  CviseJob job = {.source = reducer->best.source,
                  .scratch = toolchain->scratch,
                  .seconds =
                      reducer->deadline > 0 ? reducer->deadline - clock_now() - CVISE_MARGIN : CVISE_SECONDS};
  if (reducer->options->without_cvise || toolchain->sabotage || job.seconds < LEAST_CVISE_SECONDS ||
      !cvise_is_installed(arena))
    return true;
  Error trouble;
  const char *const test[] = {tool_locate_own(arena, "vptrcheck", &trouble),
                              "reduce",
                              "--cc",
                              toolchain->cc,
                              "--flags",
                              reducer->best.flags,
                              "--judge",
                              spell_likeness(arena, reducer->likeness, toolchain->compiles_only)};
  for (size_t i = 0; i < COUNT_OF(test); i++) PUSH(arena, &job.test, test[i]);
  const char *reduced = test[0] ? cvise_reduce(arena, &job, &trouble) : NULL;
  if (!reduced) {
    result->note = arena_printf(arena, "%s%s%s", result->note, *result->note ? "; " : "", trouble.message);
    return interrupt_check(reducer->triage.error);
  }
  bool kept;
  return try_source(reducer, source_tidy(arena, reduced), &kept) && (!kept || cut_down(reducer));
}

static bool conclude(Reducer *reducer, const Program *program, CxxReduction *result) {
  const CxxTriage *triage = &reducer->triage;
  const ReduceOptions *options = reducer->options;
  Blame blame;
  if (!blame_failure(triage->arena, triage->toolchain, &reducer->best, &blame, triage->error)) return false;
  result->end = REDUCE_DONE;
  result->finding = triage_describe(triage, &reducer->best, &blame, program);
  bool hurries = options->seconds > 0 && options->seconds < IR_REDUCTION_SECONDS;
  if (options->completes)
    triage_complete(triage, &reducer->best, &blame, hurries ? options->seconds : IR_REDUCTION_SECONDS,
                    &result->finding);
  return true;
}

static bool reduce_failure(Reducer *reducer, const Subject *subject, CxxReduction *result) {
  const CxxTriage *triage = &reducer->triage;
  Definedness definedness;
  if (!candidate_check_defined(triage, &reducer->best, subject->located, &definedness)) return false;
  if (!definedness.doubt && !definedness.interpretable && *definedness.caveat)
    definedness.doubt =
        arena_printf(triage->arena, "the interpreter cannot run it, and %s", definedness.caveat);
  if (definedness.doubt) {
    *result = (CxxReduction){.end = REDUCE_DOUBTFUL, .note = definedness.doubt};
    return true;
  }
  reducer->confirmed = true;
  CxxFailure retried = reducer->best;
  BuildResult plain;
  if (!candidate_run_plainly(triage, &retried, true, &plain)) return false;
  reducer->likeness =
      (Likeness){reducer->best.ending, definedness.interpretable, plain.ending == ENDING_RIGHT};
  result->note = definedness.interpretable || reducer->toolchain.compiles_only
                     ? definedness.caveat
                     : "the interpreter cannot run this program, so only ASan, UBSan and the run-time checks "
                       "vouch for the result";
  return (reducer->options->keeps_case || (cut_down(reducer) && run_cvise(reducer, result))) &&
         conclude(reducer, NULL, result);
}

// False if there is no one module, or no opt for it.
static bool hand_over_as_ir(Reducer *reducer, const Subject *subject, CxxReduction *result) {
  Arena *arena = reducer->triage.arena;
  const Build build = {
      .source = subject->source, .flags = reducer->best.flags, .stage_flags = {NO_PASSES_FLAGS}};
  Strings paths;
  BuildResult built;
  Error ignored;
  if (!toolchain_pipeline(arena, &reducer->toolchain, build.flags, &result->pipeline) ||
      !toolchain_emit_bitcode(arena, &reducer->toolchain, &build, &paths, &built, &ignored) ||
      built.ending != ENDING_RIGHT || paths.count != 1 ||
      !ir_input_for_tool(arena, paths.items[0], result->pipeline.opt, &result->module, &ignored))
    return false;
  result->module.path = subject->name;
  result->end = REDUCE_AS_IR;
  return true;
}

// A file that does not link, or is for another target, can still make the compiler fail.
static bool reduce_unrunnable(Reducer *reducer, const Subject *subject, const char *why,
                              CxxReduction *result) {
  const CxxTriage *triage = &reducer->triage;
  BuildResult parsed;
  reducer->toolchain.compiles_only = true;
  if (!candidate_run_plainly(triage, &reducer->best, false, &parsed)) return false;
  if (parsed.ending == ENDING_RIGHT && !triage_test(triage, &reducer->best)) return false;
  if (reducer->best.ending != ENDING_RIGHT) return reduce_failure(reducer, subject, result);
  return (parsed.ending == ENDING_RIGHT && hand_over_as_ir(reducer, subject, result)) ||
         error_set(triage->error, "%s: does not build without optimization:\n%s", subject->name,
                   triage_without_scratch(triage, parsed.ending == ENDING_RIGHT ? why : parsed.actual));
}

static bool reduce_text(Reducer *reducer, const Subject *subject, CxxReduction *result) {
  const CxxTriage *triage = &reducer->triage;
  BuildResult plain;
  if (!candidate_run_plainly(triage, &reducer->best, false, &plain)) {
    if (triage->error->is_fault && !strstr(reducer->best.flags, "-target")) return false;
    plain = (BuildResult){.ending = ENDING_BUILD_FAILURE,
                          .actual = arena_strdup(triage->arena, triage->error->message)};
  }
  if (plain.ending == ENDING_WRONG)
    return error_set(triage->error, "%s: does not end with exit code 0 without optimization:\n%s",
                     subject->name, plain.actual);
  if (plain.ending != ENDING_RIGHT) return reduce_unrunnable(reducer, subject, plain.actual, result);
  return toolchain_probe(triage->arena, triage->toolchain, reducer->best.flags, triage->error) &&
         triage_test(triage, &reducer->best) &&
         (reducer->best.ending == ENDING_RIGHT || reduce_failure(reducer, subject, result));
}

static bool reduce_generated(Reducer *reducer, Program *program, CxxReduction *result) {
  if (!toolchain_probe(reducer->triage.arena, &reducer->toolchain, reducer->best.flags,
                       reducer->triage.error))
    return false;
  bool ok = triage_reduce(&reducer->triage, reducer->best.flags, program, &reducer->best);
  reducer->confirmed = reducer->best.ending != ENDING_RIGHT;
  return ok && (!reducer->confirmed || conclude(reducer, program, result));
}

static bool keep_after_interrupt(const Reducer *reducer, const Program *program, CxxReduction *result) {
  const CxxTriage *triage = &reducer->triage;
  if (!interrupt_signal() || !reducer->confirmed) return false;
  const Blame nobody = {.pass = "unknown", .evidence = "The reduction was cut short."};
  *result = (CxxReduction){.end = REDUCE_CUT_SHORT,
                           .note = arena_strdup(triage->arena, triage->error->message),
                           .finding = triage_describe(triage, &reducer->best, &nobody, program)};
  return true;
}

static bool reduce_subject(Arena *arena, const Subject *subject, const ReduceOptions *options,
                           CxxReduction *result, Error *error) {
  *result = (CxxReduction){.end = REDUCE_NO_FAILURE, .note = ""};
  const char *scratch = folder_create_temporary(arena, error);
  if (!scratch) return false;
  Reducer reducer = {
      .triage = {arena, &reducer.toolchain, {deadline_has_passed, &reducer}, error},
      .options = options,
      .deadline = options->seconds > 0 ? clock_now() + options->seconds : 0,
      .best = {.source = subject->source, .flags = options->flags ? options->flags : subject->flags}};
  bool ok = toolchain_open(arena, options->cc, subject->sabotage, scratch, &reducer.toolchain, error) &&
            (subject->program ? reduce_generated(&reducer, subject->program, result)
                              : reduce_text(&reducer, subject, result));
  path_remove_tree(scratch);
  return ok || keep_after_interrupt(&reducer, subject->program, result);
}

bool reduce_cxx_finding(Arena *arena, const Finding *finding, const ReduceOptions *options,
                        CxxReduction *result, Error *error) {
  Subject subject = {.name = path_join(arena, finding->folder, "program.cpp"),
                     .source = finding_file(finding, "program.cpp"),
                     .flags = finding->flags};
  if (!subject.source) return error_set(error, "%s: the finding has no program.cpp", finding->folder);
  subject.located = subject.source;
  if (starts_with(subject.flags, STANDARD_FLAG " ")) subject.flags += strlen(STANDARD_FLAG " ");
  Program program;
  // The user may have edited the source since.
  if (triage_read_recipe(finding, &program, &subject.sabotage) &&
      string_equal(program_print(arena, &program), subject.source))
    subject.program = &program;
  return reduce_subject(arena, &subject, options, result, error);
}

bool reduce_cxx_files(Arena *arena, const Strings *paths, const ReduceOptions *options, CxxReduction *result,
                      Error *error) {
  Amalgam amalgam;
  if (!amalgamate(arena, paths, options->flags, &amalgam, error)) return false;
  const Subject subject = {
      .name = paths->items[0], .source = amalgam.source, .located = amalgam.located, .flags = USUAL_FLAGS};
  bool ok = reduce_subject(arena, &subject, options, result, error);
  result->original = amalgam.source;
  return ok;
}

bool reduce_cxx_judge(Arena *arena, const char *path, const char *likeness, const ReduceOptions *options,
                      bool *alike, Error *error) {
  enum { LARGEST_SOURCE = 1 << 24, DIGITS = 4 };
  Text source = {.arena = arena};
  if (strlen(likeness) != DIGITS) return error_set(error, "--judge takes four digits, not '%s'", likeness);
  const char *scratch =
      file_read(path, LARGEST_SOURCE, &source, error) ? folder_create_temporary(arena, error) : NULL;
  if (!scratch) return false;
  Toolchain toolchain;
  CxxFailure candidate = {.source = text_string(&source),
                          .flags = options->flags ? options->flags : USUAL_FLAGS};
  bool ok = toolchain_open(arena, options->cc, SABOTAGE_NONE, scratch, &toolchain, error);
  toolchain.compiles_only = likeness[3] == '1';
  ok = ok &&
       candidate_fails_alike(&(CxxTriage){.arena = arena, .toolchain = &toolchain, .error = error},
                             (Likeness){(Ending)(likeness[0] - '0'), likeness[1] == '1', likeness[2] == '1'},
                             &candidate, alike);
  path_remove_tree(scratch);
  return ok;
}
