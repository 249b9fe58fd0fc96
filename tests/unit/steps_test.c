// Records of passes that LLVM does not have: wrong ones, and ones that are right only in the whole module.
#include "tests/unit/test.h"

#include "support/file.h"
#include "toolchain/recorder/format.h"
#include "validator/pipeline/recorded_steps.h"
#include "validator/result/result_json.h"
#include "validator/result/step_counts.h"

#include <string.h>

typedef struct Case {
  Arena arena;
  Text record;
  const char *folder;
  ValidateOptions options;
  StepOptions steps;
  Validation validation;
  NameMap cache;
  size_t stored, reported;
} Case;

static int set_up(void **state) {
  Arena arena = {0};
  Case *test = *state = NEW(&arena, Case);
  *test = (Case){.arena = arena, .record.arena = &test->arena, .options = validate_defaults()};
  test->options.jobs = 1;
  test->options.strategy.timeout = 600;
  Error error;
  test->folder = folder_create_temporary(&test->arena, &error);
  text_add(&test->record, RECORD_FIRST_LINE);
  return test->folder == NULL;
}

static int tear_down(void **state) {
  Case *test = *state;
  path_remove_tree(test->folder);
  Arena arena = test->arena;
  arena_free(&arena);
  return 0;
}

// Each symbol is a line of IR, or just its name if the pass deletes it.
#define PASS(test, name, ...) add_pass(test, name, (const char *[]){__VA_ARGS__, NULL})

static void add_pass(Case *test, const char *pass, const char *const *symbols) {
  for (; *symbols; symbols++) {
    const char *name = strchr(*symbols, '@'), *text = strchr(*symbols, ' ') ? *symbols : NULL;
    const char *entry = arena_printf(&test->arena, "%.*s\n%s%s", (int)strcspn(name, " ("), name,
                                     text ? text : "", text ? "\n" : "");
    text_printf(&test->record, "%c %zu\n%s", ENTRY_SYMBOL, strlen(entry), entry);
  }
  text_printf(&test->record, "%c %zu\n%s", ENTRY_PASS, strlen(pass), pass);
}

static bool try_record(Case *test, const char *ending, const IrInput *ends, Error *error) {
  const char *path = path_join(&test->arena, test->folder, "record");
  assert_true(file_write_string(path, arena_printf(&test->arena, "%s%s", test->record.data, ending), error));
  return validate_record(&test->arena, path, ends, &test->options, &test->steps, &test->validation, error);
}

static void run_between(Case *test, const IrInput *ends) {
  Error error;
  if (!try_record(test, "e 0\n", ends, &error)) fail_msg("%s", error.message);
}

static const FunctionResult *expect(const Case *test, const char *name, const char *verdict) {
  const FunctionResult *result = validation_find(&test->validation, name);
  assert_non_null(result);
  assert_string_equal(verdict_name(result->verdict), verdict);
  return result;
}

static void a_later_step_does_not_hide_a_wrong_one(void **state) {
  Case *test = *state;
  PASS(test, "", "define i8 @f(i8 %x) { ret i8 %x }");
  PASS(test, "BadPass", "define i8 @f(i8 %x) { ret i8 poison }");
  PASS(test, "GoodPass", "define i8 @f(i8 %x) { ret i8 %x }");
  run_between(test, NULL);
  assert_string_equal(expect(test, "f", "incorrect")->pass, "bad");
  StepCounts totals = validation_step_totals(&test->validation);
  assert_int_equal(totals.total, 2);
  assert_int_equal(totals.by_verdict[VERDICT_INCORRECT], 1);
}

static void a_caller_inherits_what_it_inlines(void **state) {
  Case *test = *state;
  PASS(test, "", "define internal i8 @g() { ret i8 1 }", "define i8 @f() { %r = call i8 @g() ret i8 %r }");
  PASS(test, "BadPass", "define internal i8 @g() { ret i8 2 }");
  PASS(test, "InlinerPass", "define i8 @f() { ret i8 2 }", "@g");
  run_between(test, NULL);
  expect(test, "g", "incorrect");
  assert_string_equal(expect(test, "f", "incorrect")->pass, "bad");

  test->options.functions = (Strings){.items = (const char *[]){"f"}, .count = 1};
  run_between(test, NULL);
  expect(test, "f", "incorrect");
  assert_int_equal(test->validation.functions.count, 1);
}

static void a_caller_inherits_a_wrong_attribute(void **state) {
  Case *test = *state;
  PASS(test, "", "define void @g(ptr %p) { store i8 1, ptr %p ret void }",
       "define void @f(ptr %p) { call void @g(ptr %p) ret void }");
  PASS(test, "BadPass",
       "define void @g(ptr %p) memory(none) nounwind willreturn { store i8 1, ptr %p ret void }");
  PASS(test, "GoodPass", "define void @f(ptr %p) { ret void }");
  run_between(test, NULL);
  expect(test, "g", "incorrect");
  assert_false(verdict_is_proof(validation_find(&test->validation, "f")->verdict));
}

static void a_changed_declaration_is_checked_in_its_callers(void **state) {
  Case *test = *state;
  PASS(test, "", "declare void @g()", "define void @f() { call void @g() ret void }");
  PASS(test, "BadPass", "declare void @g() noreturn");
  run_between(test, NULL);
  assert_string_equal(expect(test, "f", "incorrect")->pass, "bad");
}

static void changed_globals_are_checked(void **state) {
  Case *test = *state;
  PASS(test, "", "@c = private constant i8 1", "@p = private constant ptr @c", "@v = global i8 1",
       "define void @exported() { ret void }",
       "define i8 @f() { %p = load ptr, ptr @p %r = load i8, ptr %p ret i8 %r }");
  PASS(test, "BadPass", "@c = private constant i8 2", "@v = global i8 2", "@exported");
  run_between(test, NULL);
  expect(test, "f", "incorrect");
  assert_false(verdict_is_proof(validation_find(&test->validation, "v")->verdict));
  assert_false(verdict_is_proof(validation_find(&test->validation, "exported")->verdict));
}

static void a_slice_does_not_forget_other_users(void **state) {
  Case *test = *state;
  PASS(test, "", "@v = internal global i8 0", "define void @writes() { store i8 1, ptr @v ret void }",
       "define i8 @reads() { %r = load i8, ptr @v ret i8 %r }");
  PASS(test, "BadPass", "define void @writes() { ret void }");
  run_between(test, NULL);
  assert_false(verdict_is_proof(validation_find(&test->validation, "writes")->verdict));
}

static void what_a_slice_lacks_is_no_alarm(void **state) {
  Case *test = *state;
  PASS(test, "", "define internal i8 @g(i8 %x) { ret i8 %x }",
       "define i8 @f() { %r = call i8 @g(i8 3) ret i8 %r }", "define i8 @deep() { ret i8 7 }",
       "define i8 @middle() { %r = call i8 @deep() ret i8 %r }",
       "define i8 @top() { %r = call i8 @middle() ret i8 %r }");
  PASS(test, "IPSCCPPass", "define internal i8 @g(i8 %x) { ret i8 3 }",
       "define i8 @top() { %r = call i8 @middle() ret i8 7 }");
  run_between(test, NULL);
  expect(test, "g", "correct");
  expect(test, "top", "correct");
  assert_int_equal(validation_step_totals(&test->validation).by_verdict[VERDICT_CORRECT], 2);
}

static void the_chain_must_meet_both_ends(void **state) {
  Case *test = *state;
  const char *first = "define i8 @f() { %r = add i8 1, 1 ret i8 %r }", *last = "define i8 @f() { ret i8 2 }",
             *other = "define i8 @f() { ret i8 3 }";
  PASS(test, "", first);
  PASS(test, "GoodPass", last);
  run_between(test, (IrInput[]){ir_text_input("in", first), ir_text_input("out", last)});
  assert_string_equal(expect(test, "f", "correct")->reason, "proved step by step");
  run_between(test, (IrInput[]){ir_text_input("in", first), ir_text_input("out", other)});
  expect(test, "f", "incorrect");
  run_between(test, (IrInput[]){ir_text_input("in", other), ir_text_input("out", last)});
  expect(test, "f", "incorrect");
}

static void a_chain_with_a_gap_proves_nothing(void **state) {
  Case *test = *state;
  PASS(test, "", "define linkonce_odr i8 @f() { ret i8 1 }");
  PASS(test, "GoodPass", "@f");
  PASS(test, "BadPass", "define linkonce_odr i8 @f() { ret i8 2 }");
  run_between(test, NULL);
  expect(test, "f", "incorrect");
}

static void a_renamed_function_is_still_checked(void **state) {
  Case *test = *state;
  PASS(test, "", "define internal i8 @f() { ret i8 1 }", "@table = constant ptr @f");
  PASS(test, "BadPass", "@f", "define internal i8 @g() { ret i8 2 }", "@table = constant ptr @g");
  run_between(test, NULL);
  assert_false(verdict_is_proof(validation_worst(&test->validation)->verdict));
}

static bool find_cached(void *context, Arena *arena, const char *key, double timeout,
                        FunctionResult *result) {
  (void)timeout;
  const FunctionResult *found = name_map_get(&((Case *)context)->cache, key);
  if (found) *result = result_copy(arena, found);
  return found != NULL;
}

static void store_cached(void *context, const char *key, double timeout, const FunctionResult *result) {
  (void)timeout;
  Case *test = context;
  FunctionResult copy = result_copy(&test->arena, result);
  name_map_put(&test->arena, &test->cache, arena_strdup(&test->arena, key),
               arena_copy(&test->arena, &copy, sizeof copy));
  test->stored++;
}

static void count_report(void *context, const Step *step) {
  ((Case *)context)->reported += step->result.verdict == VERDICT_CORRECT;
}

static void equal_steps_are_proved_once(void **state) {
  Case *test = *state;
  test->steps =
      (StepOptions){.cache = {find_cached, store_cached, test}, .report = count_report, .context = test};
  PASS(test, "", "define i8 @_ZN1a(i8 %x, i8 %y) { %r = add i8 %x, 0 ret i8 %r }",
       "define i8 @_ZN1b(i8 %p, i8 %q) { %s = add i8 %p, 0 ret i8 %s }",
       "define i8 @_ZN1c(i8 %x, i8 %y) { %r = add i8 %x, 0 ret i8 %r }");
  PASS(test, "SomePass", "define i8 @_ZN1a(i8 %x, i8 %y) { ret i8 %x }",
       "define i8 @_ZN1b(i8 %p, i8 %q) { ret i8 %p }", "define i8 @_ZN1c(i8 %x, i8 %y) { ret i8 %y }");
  for (size_t round = 1; round <= 2; round++) {
    run_between(test, NULL);
    expect(test, "_ZN1b", "correct");
    expect(test, "_ZN1c", "incorrect");
    assert_int_equal(test->stored, 1);
    assert_int_equal(test->reported, 2 * round);
  }
}

static void a_shared_proof_names_its_own_callees(void **state) {
  Case *test = *state;
  PASS(test, "", "define i8 @_ZN1g() { ret i8 1 }", "define i8 @_ZN1h() { ret i8 2 }",
       "define i8 @_ZN1a() { %r = call i8 @_ZN1g() ret i8 %r }",
       "define i8 @_ZN1b() { %r = call i8 @_ZN1h() ret i8 %r }", "define i8 @_ZN1i() { ret i8 1 }",
       "define i8 @_ZN1c() { %r = call i8 @_ZN1i() ret i8 %r }");
  PASS(test, "BadPass", "define i8 @_ZN1h() { ret i8 1 }");
  PASS(test, "InlinerPass", "define i8 @_ZN1a() { ret i8 1 }", "define i8 @_ZN1b() { ret i8 1 }",
       "define i8 @_ZN1c() { ret i8 1 }");
  run_between(test, NULL);
  expect(test, "_ZN1a", "correct");
  expect(test, "_ZN1b", "incorrect");
  expect(test, "_ZN1c", "correct");
}

static void nothing_is_proved_after_the_deadline(void **state) {
  Case *test = *state;
  test->steps.deadline = 1e-9;
  PASS(test, "", "define i8 @f() { %r = add i8 1, 1 ret i8 %r }");
  PASS(test, "GoodPass", "define i8 @f() { ret i8 2 }");
  run_between(test, NULL);
  assert_non_null(strstr(expect(test, "f", "unknown")->reason, "the time for the whole run is over"));
}

static void a_cut_record_is_refused(void **state) {
  Case *test = *state;
  PASS(test, "", "define void @f() { ret void }");
  const char *const endings[] = {"", "s 100\n@f\n", "s 3\n@f\ne 0\n", "x 0\n"};
  for (size_t i = 0; i < COUNT_OF(endings); i++) {
    Error error;
    assert_false(try_record(test, endings[i], NULL, &error));
    assert_non_null(strstr(error.message, "incomplete"));
  }
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      CASE(a_later_step_does_not_hide_a_wrong_one),
      CASE(a_caller_inherits_what_it_inlines),
      CASE(a_caller_inherits_a_wrong_attribute),
      CASE(a_changed_declaration_is_checked_in_its_callers),
      CASE(changed_globals_are_checked),
      CASE(a_slice_does_not_forget_other_users),
      CASE(what_a_slice_lacks_is_no_alarm),
      CASE(the_chain_must_meet_both_ends),
      CASE(a_chain_with_a_gap_proves_nothing),
      CASE(a_renamed_function_is_still_checked),
      CASE(equal_steps_are_proved_once),
      CASE(a_shared_proof_names_its_own_callees),
      CASE(nothing_is_proved_after_the_deadline),
      CASE(a_cut_record_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
