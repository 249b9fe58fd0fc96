#include "fuzz/cxx/triage/triage.h"

#include "fuzz/cxx/generator/print.h"
#include "support/interrupt.h"

bool triage_test(const CxxTriage *triage, CxxFailure *failure) {
  BuildResult result;
  if (!toolchain_test(triage->arena, triage->toolchain,
                      &(Build){.source = failure->source, .flags = failure->flags}, failure->expected,
                      &result, triage->error))
    return false;
  failure->ending = result.ending;
  failure->actual = result.actual;
  if (result.ending != ENDING_RIGHT || !triage->toolchain->compiles_only || !triage->toolchain->is_clang)
    return true;
  // A release of clang does not verify what its front end writes, and may get away with it.
  Interpretation front_end;
  if (!interpret_front_end(triage->arena, triage->toolchain, failure, &front_end, triage->error))
    return false;
  if (front_end.outcome == INTERPRETED_INVALID) {
    failure->ending = ENDING_INVALID_IR;
    failure->actual = "The IR that the front end writes fails the verifier.";
  }
  return true;
}

static CxxFailure failure_of(const CxxTriage *triage, const BatchCase *tested, const char *flags) {
  return (CxxFailure){program_print(triage->arena, &tested->program), flags,
                      program_expected_output(triage->arena, &tested->program), tested->ending, ""};
}

static const char *join_replacing(Arena *arena, const Strings *words, size_t index, const char *replacement) {
  Text flags = {.arena = arena};
  for (size_t i = 0; i < words->count; i++) {
    const char *word = i == index ? replacement : words->items[i];
    if (*word) text_printf(&flags, "%s%s", flags.length ? " " : "", word);
  }
  return text_string(&flags);
}

// Drops each flag that the failure does not need, and prefers -O2. Later flags may depend on earlier ones.
static bool simplify_flags(const CxxTriage *triage, const BatchCase *failing, const char **flags) {
  Strings words = {0};
  flags_split(triage->arena, *flags, &words);
  for (size_t i = words.count; i-- > 0;) {
    const char *replacement = starts_with(words.items[i], "-O") ? "-O2" : "";
    if (string_equal(words.items[i], replacement)) continue;
    const Batch batch = {.toolchain = triage->toolchain,
                         .flags = join_replacing(triage->arena, &words, i, replacement)};
    BatchCase retried = *failing;
    if (!batch_run(triage->arena, &batch, &retried, 1, triage->error)) return false;
    if (retried.ending != failing->ending) continue;
    words.items[i] = replacement;
    *flags = batch.flags;
  }
  return true;
}

// The failure's ending differs from the case's if the program, or its reduced form, fails only in one of the
// two ways of building it.
static bool reduce_in_batches(const CxxTriage *triage, const char *flags, BatchCase *failing,
                              CxxFailure *failure) {
  Batch batch = {.toolchain = triage->toolchain, .flags = flags};
  BatchCase batched = *failing;
  if (!batch_run(triage->arena, &batch, &batched, 1, triage->error)) return false;
  if (batched.ending != failing->ending) {
    failure->ending = ENDING_RIGHT;
    return true;
  }
  bool ok = simplify_flags(triage, failing, &batch.flags) &&
            shrink_program(&batch, false, triage->stop, failing, triage->error) &&
            (!flags_use_lto(batch.flags) || simplify_flags(triage, failing, &batch.flags));
  *failure = failure_of(triage, failing, batch.flags);
  return ok && triage_test(triage, failure);
}

bool triage_reduce(const CxxTriage *triage, const char *flags, Program *program, CxxFailure *failure) {
  BatchCase original = {.program = *program};
  *failure = failure_of(triage, &original, flags);
  if (!triage_test(triage, failure)) return false;
  if (failure->ending == ENDING_RIGHT) return true;
  original.ending = failure->ending;
  BatchCase reduced = original;
  bool ok = reduce_in_batches(triage, flags, &reduced, failure);
  if (ok && failure->ending != original.ending) {
    reduced = original;
    ok = shrink_program(&(Batch){.toolchain = triage->toolchain, .flags = flags}, true, triage->stop,
                        &reduced, triage->error);
    *failure = failure_of(triage, &reduced, flags);
    ok = ok && triage_test(triage, failure);
  }
  *program = reduced.program;
  return ok;
}

// ASan reserves terabytes of addresses, which `ulimit -v` or a kernel may refuse. Then every program fails.
static bool excuse_if_sanitizers_fail(const CxxTriage *triage, CxxFailure *sanity_run, const char **caveat) {
  if (sanity_run->ending != ENDING_WRONG) return true;
  CxxFailure trivial = {"int main() {}\n", sanity_run->flags, "", 0, ""};
  if (!triage_test(triage, &trivial)) return false;
  if (trivial.ending == ENDING_RIGHT) return true;
  sanity_run->ending = ENDING_RIGHT;
  *caveat =
      "ASan cannot start here, as under `ulimit -v`, so the program was not checked with ASan and UBSan";
  return true;
}

bool triage_sanity_check(const CxxTriage *triage, const CxxFailure *failure, CxxFailure *sanity_run,
                         const char **caveat) {
  *caveat = "";
  Toolchain unsabotaged = *triage->toolchain;
  unsabotaged.sabotage = SABOTAGE_NONE;
  const CxxTriage plain = {triage->arena, &unsabotaged, triage->stop, triage->error};
  *sanity_run = (CxxFailure){failure->source, flags_unoptimized(triage->arena, failure->flags),
                             failure->expected, 0, ""};
  if (!triage_test(&plain, sanity_run)) return false;
  // A compiler that crashes is wrong whatever the program.
  if (sanity_run->ending == ENDING_COMPILER_CRASH || sanity_run->ending == ENDING_COMPILER_HANG)
    sanity_run->ending = ENDING_RIGHT;
  if (sanity_run->ending != ENDING_RIGHT) return true;
  sanity_run->flags = arena_printf(triage->arena, "%s -fsanitize=address,undefined -fno-sanitize-recover=all",
                                   sanity_run->flags);
  if (!triage_test(&plain, sanity_run)) return false;
  if (sanity_run->ending == ENDING_RIGHT || sanity_run->ending == ENDING_WRONG)
    return excuse_if_sanitizers_fail(&plain, sanity_run, caveat);
  // The clang under test may lack the sanitizers' run-time libraries. The default one has them.
  if (!toolchain_open(triage->arena, DEFAULT_CXX, SABOTAGE_NONE, unsabotaged.scratch, &unsabotaged,
                      triage->error) ||
      !triage_test(&plain, sanity_run))
    return interrupt_check(triage->error) &&
           error_set(triage->error, "neither %s nor " DEFAULT_CXX " can build with ASan and UBSan",
                     triage->toolchain->cc);
  if (sanity_run->ending != ENDING_WRONG) sanity_run->ending = ENDING_RIGHT;
  return excuse_if_sanitizers_fail(&plain, sanity_run, caveat);
}
