// Bisects the passes. The oracle is the interpreter where it can be: a pass that merges two groups leaves a
// program that still runs well, and running it would blame a correct pass that later relies on the merge.
// Where the interpreter sees nothing, as in the back end or at link time, the program is built and run.
#include "fuzz/cxx/triage/blame.h"

#include "toolchain/bisect.h"

#include <assert.h>
#include <string.h>

typedef struct Search {
  Arena *arena;
  const Toolchain *toolchain;
  const CxxFailure *failure;
  Error *error;
  bool native;
  bool is_limited;
  BuildStage stage; // the one that is limited; later ones run no pass
} Search;

typedef struct Probe {
  bool bad, invalid_ir;
  const char *remark, *log;
} Probe;

// Clang has to verify the IR itself: in bitcode, a use of another function's value may turn into a valid one.
static bool emit_and_interpret(const Search *search, const char *flags, BuildResult *built,
                               Interpretation *result) {
  Build build = {.source = search->failure->source, .flags = search->failure->flags};
  for (BuildStage stage = 0; stage < STAGE_LINK; stage++) {
    const char *own = stage == search->stage || !search->is_limited ? flags
                      : stage > search->stage                       ? bisect_compile_flags(search->arena, 0)
                                                                    : "";
    build.stage_flags[stage] =
        search->toolchain->can_verify ? arena_printf(search->arena, "%s " VERIFY_FLAG, own) : own;
  }
  Strings paths;
  *result = (Interpretation){INTERPRETED_UNKNOWN, "is never written"};
  if (!toolchain_emit_bitcode(search->arena, search->toolchain, &build, &paths, built, search->error))
    return false;
  if (strstr(built->actual, "Broken module found"))
    *result = (Interpretation){INTERPRETED_INVALID, "fails the verifier"};
  return built->ending != ENDING_RIGHT ||
         interpret_bitcode(search->arena, &paths, search->failure->expected, result, search->error);
}

bool interpret_front_end(Arena *arena, const Toolchain *toolchain, const CxxFailure *failure,
                         Interpretation *result, Error *error) {
  BuildResult built;
  return emit_and_interpret(&(Search){arena, toolchain, failure, error, false, false, 0}, NO_PASSES_FLAGS,
                            &built, result);
}

static const char *limit_flags(const Search *search, BuildStage stage, unsigned limit) {
  if (stage != STAGE_LINK) return bisect_compile_flags(search->arena, limit);
  return flags_use_lto(search->failure->flags) ? bisect_link_flags(search->arena, limit) : "";
}

static bool probe_natively(const Search *search, unsigned limit, Probe *probe) {
  Build build = {.source = search->failure->source, .flags = search->failure->flags};
  for (BuildStage stage = search->stage; stage < STAGE_COUNT; stage++)
    build.stage_flags[stage] = limit_flags(search, stage, stage == search->stage ? limit : 0);
  BuildResult built;
  if (!toolchain_test(search->arena, search->toolchain, &build, search->failure->expected, &built,
                      search->error))
    return false;
  *probe = (Probe){.bad = built.ending == search->failure->ending, .log = built.logs[search->stage]};
  return true;
}

static bool probe_in_interpreter(const Search *search, unsigned limit, Probe *probe) {
  BuildResult built;
  Interpretation result;
  if (!emit_and_interpret(search, limit_flags(search, search->stage, limit), &built, &result)) return false;
  bool misbehaves = result.outcome == INTERPRETED_WRONG || result.outcome == INTERPRETED_UNDEFINED;
  bool invalid = result.outcome == INTERPRETED_INVALID;
  *probe = (Probe){.bad = invalid || built.ending != ENDING_RIGHT ||
                          (misbehaves && search->failure->ending == ENDING_WRONG),
                   .invalid_ir = invalid,
                   .remark = result.remark,
                   .log = built.logs[search->stage]};
  return true;
}

static bool probe(const Search *search, unsigned limit, Probe *result) {
  return (search->native ? probe_natively : probe_in_interpreter)(search, limit, result);
}

typedef struct Bisection {
  const Search *search;
  Probe first_bad;
} Bisection;

static bool fails_with_limit(void *context, unsigned limit, bool *fails) {
  Bisection *bisection = context;
  Probe result;
  if (!probe(bisection->search, limit, &result)) return false;
  if (result.bad) bisection->first_bad = result;
  *fails = result.bad;
  return true;
}

// Leaves the blame alone if the failure does not show in this search.
static bool bisect(const Search *search, Blame *blame) {
  Probe whole;
  if (!probe(search, BISECT_NO_LIMIT, &whole)) return false;
  unsigned count = bisect_count_passes(whole.log), bad;
  if (!whole.bad || !count) return true;
  Bisection bisection = {search, whole};
  if (!bisect_search(count, fails_with_limit, &bisection, &bad)) return false;
  if (!bad) return true;
  const Probe first_bad = bisection.first_bad;
  assert(first_bad.bad && bad <= count);
  const char *pass = bisect_pass_name(search->arena, whole.log, bad);
  const char *seen =
      search->native ? "the failure appears" : arena_printf(search->arena, "the IR %s", first_bad.remark);
  *blame =
      (Blame){pass, first_bad.invalid_ir,
              arena_printf(search->arena,
                           "With -opt-bisect-limit=%u%s all is well. With one more pass, %s, %s.", bad - 1,
                           search->stage == STAGE_LINK ? " at link time"
                           : search->stage ? arena_printf(search->arena, " on part %d", search->stage + 1)
                                           : "",
                           pass, seen),
              bad, search->stage};
  return true;
}

static bool check_front_end(const Search *search, Blame *blame, Interpretation *seen) {
  BuildResult built;
  Interpretation result;
  if (!emit_and_interpret(search, NO_PASSES_FLAGS, &built, &result)) return false;
  *seen = result;
  bool misbehaves = result.outcome == INTERPRETED_WRONG || result.outcome == INTERPRETED_UNDEFINED;
  if (built.ending != ENDING_RIGHT || result.outcome == INTERPRETED_INVALID ||
      (misbehaves && search->failure->ending == ENDING_WRONG))
    *blame = (Blame){
        .pass = FRONT_END,
        .invalid_ir = result.outcome == INTERPRETED_INVALID,
        .evidence = arena_printf(search->arena, "Before any pass has run, clang's IR %s.", result.remark)};
  return true;
}

static bool is_settled(const Blame *blame) {
  return !string_equal(blame->pass, "unknown");
}

bool blame_failure(Arena *arena, const Toolchain *toolchain, const CxxFailure *failure, Blame *blame,
                   Error *error) {
  *blame =
      (Blame){.pass = "unknown", .evidence = "No limit on the passes tells a good build from a bad one."};
  if (!toolchain->is_clang) return true;
  Search search = {arena, toolchain, failure, error, false, false, STAGE_FIRST_FILE};
  Interpretation front_end;
  if (!check_front_end(&search, blame, &front_end)) return false;
  size_t parts = source_part_count(failure->source);
  search.is_limited = true;
  for (; search.stage < (source_parts_stay_apart(failure->source) ? parts : 1) && !is_settled(blame);
       search.stage++)
    if (!bisect(&search, blame)) return false;
  search.native = true;
  for (search.stage = STAGE_FIRST_FILE; search.stage < STAGE_COUNT && !is_settled(blame); search.stage++) {
    bool runs = search.stage == STAGE_LINK ? flags_use_lto(failure->flags) : search.stage < parts;
    if (runs && !bisect(&search, blame)) return false;
  }
  if (front_end.outcome == INTERPRETED_UNKNOWN && failure->ending == ENDING_WRONG)
    blame->evidence =
        arena_printf(arena, "%s The fault may be earlier: clang's IR %s.", blame->evidence, front_end.remark);
  return true;
}
