// Whose fault it is when the IR fuzzer's child dies. This file takes the place of the code that runs a test:
// the module names the way to die, and the seed is the stage.
#include "tests/unit/test.h"
#include "fuzz/ir/test_process.h"
#include "support/text.h"

#include <assert.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

TestRunner *test_runner_create(Arena *arena, const TestedOptimizer *tested) {
  (void)tested;
  return (TestRunner *)NEW(arena, char);
}

const char *test_case_run(TestRunner *runner, const IrTestCase *test, IrTestResult *result) {
  (void)runner;
  *result = (IrTestResult){.end = IR_TEST_PASSED, .stage = (IrTestStage)test->seed};
  assert(!string_equal(test->module, "assert"));
  if (string_equal(test->module, "hang")) raise(SIGPROF);
  if (!string_equal(test->module, "crash")) return test->module;
  fputs("opt: GVN.cpp:1: void f(): Assertion `x' failed.\n", stderr);
  abort();
}

static void a_death_is_blamed_on_its_owner(void **state) {
  (void)state;
  static const struct {
    const char *module;
    IrTestStage stage;
    IrTestEnd end;
    const char *detail;
  } cases[] = {
      {"assert", STAGE_PARSING, IR_TEST_OWN_FAULT, "an internal check failed: tests/unit/"},
      {"assert", STAGE_OPTIMIZING, IR_TEST_OWN_FAULT, "an internal check failed: tests/unit/"},
      {"assert", STAGE_PROVING, IR_TEST_OWN_FAULT, "an internal check failed: tests/unit/"},
      {"crash", STAGE_OPTIMIZING, IR_TEST_FAILED, "opt: GVN.cpp"},
      {"crash", STAGE_INTERPRETING, IR_TEST_OWN_FAULT, "opt: GVN.cpp"},
      {"hang", STAGE_OPTIMIZING, IR_TEST_FAILED, "out of time"},
      {"hang", STAGE_PROVING, IR_TEST_INCONCLUSIVE, "out of time"},
      {"fine", STAGE_PROVING, IR_TEST_PASSED, ""},
  };
  Arena arena = {0};
  Error error;
  TestProcess *process = test_process_create(&arena, &(TestedOptimizer){0}, &error);
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const char *output;
    const IrTestCase test = {.module = cases[i].module, .seed = cases[i].stage};
    const IrTestResult *result = test_process_run(process, &test, &output, &error);
    assert_int_equal(result->end, cases[i].end);
    assert_int_equal(result->hung, string_equal(test.module, "hang"));
    assert_true(starts_with(result->detail, cases[i].detail));
    assert_string_equal(output ? output : "none", result->end == IR_TEST_PASSED ? test.module : "none");
  }
  test_process_destroy(process);
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_death_is_blamed_on_its_owner)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
