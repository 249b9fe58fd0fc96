// The logs of opt 14 to 22, and pipelines.
#include "support/file.h"
#include "tests/unit/test.h"
#include "toolchain/pass_log.h"

#include <string.h>

// LLVM prints no module after a pass that deletes its loop. The next pass must not get the blame.
static void a_silent_pass_is_a_step(void **state) {
  (void)state;
  Arena arena = {0};
  Text text = {.arena = &arena};
  Error error;
  assert_true(file_read(SOURCE_DIR "/tests/fuzz/Inputs/pass_log/changes.txt", 1 << 20, &text, &error));
  ChangeLog log = {.next = text.data};
  Change first = {0}, second = {0};
  assert_true(change_log_next(&arena, &log, &first) && change_log_next(&arena, &log, &second));
  assert_string_equal(first.pass, "loop-deletion");
  assert_non_null(memmem(first.before.data, first.before.size, "phi", 3));
  assert_null(memmem(first.after.data, first.after.size, "phi", 3));
  assert_string_equal(second.pass, "simplifycfg");
  assert_false(change_log_next(&arena, &log, &first));
  arena_free(&arena);
}

static void the_running_pass_has_a_function(void **state) {
  (void)state;
  static const char *const logs[] = {
      "Running pass: LCSSAPass on f\nRunning pass: LICMPass on Loop at depth 1 containing: %l<header>\n",
      "Running pass: LCSSAPass on f (6 instructions)\nRunning pass: LICMPass on l\n",
      "Running pass: GVNPass on g (1 instruction)\n  Running pass: LICMPass on loop %l in function f\n",
      "Running pass: LICMPass on (f, g) (2 nodes)\nRunning pass: VerifierPass on [module]\nStack dump:\n",
  };
  Arena arena = {0};
  for (size_t i = 0; i < COUNT_OF(logs); i++) {
    assert_string_equal(last_pass_in_log(&arena, logs[i]).pass, "licm");
    assert_string_equal(last_pass_in_log(&arena, logs[i]).function, "f");
  }
  assert_null(last_pass_in_log(&arena, "Running pass: GlobalOptPass on [module]\n").function);
  arena_free(&arena);
}

static void pipelines_come_apart(void **state) {
  (void)state;
  Arena arena = {0};
  Strings parts = pipeline_split(
      &arena,
      "globalopt,function<eager-inv>(sroa<a;b>,loop(licm,indvars)),require<aa>,cgscc(inline,function(gvn))");
  const char *expected[] = {"globalopt", "function(sroa<a;b>)", "function(loop(licm,indvars))",
                            "cgscc(inline,function(gvn))"};
  assert_int_equal(parts.count, COUNT_OF(expected));
  for (size_t i = 0; i < parts.count; i++) assert_string_equal(parts.items[i], expected[i]);
  assert_string_equal(pipeline_only_pass(&arena, parts.items[1]), "sroa");
  assert_null(pipeline_only_pass(&arena, parts.items[2]));
  assert_null(pipeline_only_pass(&arena, pipeline_normalize(&arena, "O2", 22)));
  const char *modern = "function(sroa<modify-cfg>,instcombine<no-verify-fixpoint>)";
  assert_string_equal(pipeline_normalize(&arena, "function(sroa<modify-cfg>,instcombine)", 19), modern);
  assert_string_equal(pipeline_normalize(&arena, modern, 14), "function(sroa,instcombine)");
  assert_string_equal(pass_pipeline_name(&arena, "EarlyCSEPass"), "early-cse");
  assert_string_equal(pass_pipeline_name(&arena, "InstSimplifyPass"), "instsimplify");
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_silent_pass_is_a_step),
                                     cmocka_unit_test(the_running_pass_has_a_function),
                                     cmocka_unit_test(pipelines_come_apart)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
