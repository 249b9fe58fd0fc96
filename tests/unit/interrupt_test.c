// An interrupt cannot be taken back, so this is a program of its own.
#include "tests/unit/test.h"

#include "support/interrupt.h"
#include "validator/module/validate.h"
#include "validator/result/outcome.h"

#include <signal.h>

// The smallest pair is proved first.
static const char MODULE[] =
    "define i8 @src_wrong(i8 noundef %x) {\n  %z = add i8 %x, 1\n  ret i8 %z\n}\n"
    "define i8 @tgt_wrong(i8 noundef %x) {\n  ret i8 %x\n}\n"
    "define i8 @src_late(i8 %x) {\n  %w = add i8 %x, 0\n  %y = add i8 %w, 0\n  ret i8 %y\n}\n"
    "define i8 @tgt_late(i8 %x) {\n  ret i8 %x\n}\n";

static void interrupt_after_first_proof(void *context, size_t done, size_t total) {
  (void)context, (void)total;
  if (done == 1) raise(SIGTERM);
}

static void verdicts_so_far_outlast_an_interrupt(void **state) {
  (void)state;
  Arena arena = {0};
  ValidateOptions options = validate_defaults();
  options.jobs = 1;
  options.progress = interrupt_after_first_proof;
  const IrInput input = ir_text_input("pairs.ll", MODULE);
  Validation validation;
  Error error;
  interrupts_catch();
  assert_true(validate_inputs(&arena, &input, NULL, &options, &validation, &error));
  assert_int_equal(validation_find(&validation, "src_wrong")->verdict, VERDICT_INCORRECT);
  const FunctionResult *late = validation_find(&validation, "src_late");
  assert_true(result_is_cut_short(late));
  assert_string_equal(late->reason, "cut short: interrupted by SIGTERM");
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(verdicts_so_far_outlast_an_interrupt)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
