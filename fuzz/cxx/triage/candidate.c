#include "fuzz/cxx/triage/candidate.h"

#include "support/interrupt.h"

#include <string.h>

static const char TIDINESS[] = "-Werror=return-type -Werror=uninitialized";

static Toolchain without_sabotage(const CxxTriage *triage) {
  Toolchain toolchain = *triage->toolchain;
  toolchain.sabotage = SABOTAGE_NONE;
  return toolchain;
}

// Include paths and macros stay, so the flags are those of the failure with the optimizer turned off.
bool candidate_run_plainly(const CxxTriage *triage, CxxFailure *failure, bool tidy, BuildResult *result) {
  const Toolchain toolchain = without_sabotage(triage);
  Build build = {.source = failure->source,
                 .flags = toolchain.compiles_only
                              ? arena_printf(triage->arena, "%s -fsyntax-only", failure->flags)
                              : flags_unoptimized(triage->arena, failure->flags)};
  for (BuildStage stage = 0; tidy && stage < STAGE_LINK; stage++) build.stage_flags[stage] = TIDINESS;
  if (!toolchain_test(triage->arena, &toolchain, &build, NULL, result, triage->error)) return false;
  failure->expected = result->actual;
  return true;
}

// The report of `vptrcheck c++`, or null. Its other rules are for valid programs that clang may get wrong.
static const char *find_stale_pointer(const CxxTriage *triage, const CxxFailure *failure,
                                      const char *source) {
  static const char REPORT[] = "stale vtable pointer: ";
  Error ignored;
  Toolchain checked = without_sabotage(triage);
  const Build build = {
      .source = source,
      .flags = arena_printf(triage->arena, "%s -g", flags_unoptimized(triage->arena, failure->flags))};
  BuildResult result;
  checked.has_own_lld = false;
  if (!(checked.cc = tool_locate_own(triage->arena, "vptrcheck-c++", &ignored)) ||
      !toolchain_test(triage->arena, &checked, &build, NULL, &result, &ignored))
    return NULL;
  const char *report = result.ending == ENDING_WRONG ? strstr(result.actual, REPORT) : NULL, *end = report;
  if (!report) return NULL;
  do end = strchrnul(end + 1, '\n');
  while (starts_with(end, "\n "));
  return triage_without_scratch(triage, arena_strndup(triage->arena, report, (size_t)(end - report)));
}

bool candidate_check_defined(const CxxTriage *triage, const CxxFailure *failure, const char *located,
                             Definedness *result) {
  Arena *arena = triage->arena;
  const Toolchain toolchain = without_sabotage(triage);
  *result = (Definedness){.caveat = ""};
  if (toolchain.compiles_only) return true; // a compiler that fails is wrong whatever the program would do
  Interpretation seen = {INTERPRETED_UNKNOWN, ""};
  if (toolchain.is_clang && !interpret_front_end(arena, &toolchain, failure, &seen, triage->error))
    return false;
  result->interpretable = seen.outcome == INTERPRETED_RIGHT;
  bool is_suspect = !result->interpretable && failure->ending == ENDING_WRONG;
  if (is_suspect && seen.outcome == INTERPRETED_UNDEFINED)
    result->doubt = arena_printf(
        arena,
        "before any pass has run, its IR %s; either the program is undefined or clang's front end is wrong",
        seen.remark);
  const char *stale = is_suspect && (located || !result->doubt)
                          ? find_stale_pointer(triage, failure, located ? located : failure->source)
                          : NULL;
  if (stale)
    result->doubt = result->doubt
                        ? arena_printf(arena, "%s. The run-time checks find a %s", result->doubt, stale)
                        : arena_printf(arena, "the program itself uses a %s", stale);
  CxxFailure sanity_run;
  if (result->doubt) return true;
  if (!triage_sanity_check(triage, failure, &sanity_run, &result->caveat)) return false;
  if (sanity_run.ending != ENDING_RIGHT)
    result->doubt = arena_printf(arena, "it fails with %s:\n%s", sanity_run.flags, sanity_run.actual);
  return interrupt_check(triage->error);
}

bool candidate_fails_alike(const CxxTriage *triage, Likeness likeness, CxxFailure *candidate, bool *alike) {
  *alike = false;
  BuildResult plain;
  if (!candidate_run_plainly(triage, candidate, likeness.tidy, &plain)) return false;
  if (plain.ending != ENDING_RIGHT) return true;
  if (!triage_test(triage, candidate)) return false;
  if (candidate->ending != likeness.ending) return true;
  Definedness definedness;
  if (!candidate_check_defined(triage, candidate, NULL, &definedness)) return false;
  *alike = !definedness.doubt && (definedness.interpretable || !likeness.interpretable);
  return true;
}
