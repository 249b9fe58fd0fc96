// How verdicts lean on each other, and what counts as identical. This file takes the prover's place, and
// answers by the function's name, so that every combination is easy to set up:
//   bad*, slow*, loop*   incorrect, unknown, bounded
//   broken*              fails an assertion, but would be correct if it were retried as a crash
//   fit*                 needs its callers
//   picky*               correct, but incorrect once a callee is expanded
//   anything else        correct, relying on each function with a body that it calls and does not expand
#include "tests/unit/test.h"
#include "validator/module/validate.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

Prover *prover_create(void) {
  return NULL;
}

void prover_destroy(Prover *prover) {
  (void)prover;
}

FunctionResult prover_decide(Prover *prover, Arena *arena, const IrFunction *source, const IrFunction *target,
                             const StrategyOptions *options) {
  (void)prover;
  const char *name = source->global->name;
  FunctionResult result = {
      .verdict = VERDICT_CORRECT, .reason = "", .needs_callers = starts_with(name, "fit")};
  if (starts_with(name, "crash")) abort();
  assert(!starts_with(name, "broken") || options->after_crash);
  if (starts_with(name, "bad") || (starts_with(name, "picky") && options->must_inline.count))
    return (FunctionResult){.verdict = VERDICT_INCORRECT, .reason = "", .kind = FAILURE_VALUE};
  if (starts_with(name, "slow") || result.needs_callers) result.verdict = VERDICT_UNKNOWN;
  if (starts_with(name, "loop")) result.verdict = VERDICT_BOUNDED;
  for (uint32_t i = 0; i < target->inst_count; i++) {
    const IrFunction *callee = ir_direct_callee(&target->blocks->insts[i]);
    if (callee && callee->defined && !starts_with(callee->global->name, "fit"))
      PUSH(arena, &result.relies_on, callee->global->name);
  }
  return result;
}

// "a:b,c b:" is a module in which @a calls @b and @c. Each function returns `result`.
static IrInput call_graph(Arena *arena, const char *graph, int result) {
  Text text = {.arena = arena};
  for (char *rest = arena_strdup(arena, graph), *calls; (calls = strsep(&rest, " "));) {
    const char *name = strsep(&calls, ":");
    text_printf(&text, "define %s i8 @%s() {\n",
                starts_with(name, "fit") || starts_with(name, "gone") ? "internal" : "", name);
    for (const char *callee; (callee = strsep(&calls, ",")) && *callee;)
      text_printf(&text, *callee == '&' ? "  store ptr @%s, ptr null\n" : "  call i8 @%s()\n",
                  callee + (*callee == '&'));
    text_printf(&text, "  ret i8 %d\n}\n", result);
  }
  return ir_text_input("graph.ll", text.data);
}

static void expect_verdicts(const char *source, const char *target, const char *only, const char *expected) {
  Arena arena = {0};
  IrInput before = call_graph(&arena, source, 0), after = call_graph(&arena, target ? target : source, 1);
  ValidateOptions options = validate_defaults();
  options.strategy.timeout = 600;
  if (only) PUSH(&arena, &options.functions, only);
  for (options.jobs = 1; options.jobs <= 3; options.jobs += 2) {
    Validation validation;
    Error error;
    if (!validate_inputs(&arena, &before, &after, &options, &validation, &error))
      fail_msg("%s", error.message);
    Text verdicts = {.arena = &arena};
    for (size_t i = 0; i < validation.functions.count; i++)
      text_printf(&verdicts, "%s%s", i ? " " : "", verdict_name(validation.functions.items[i].verdict));
    assert_string_equal(verdicts.data, expected);
  }
  arena_free(&arena);
}

static void a_failed_assertion_costs_one_function(void **state) {
  (void)state;
  expect_verdicts("a: broken: bad: c:", NULL, NULL, "correct unknown incorrect correct");
  Arena arena = {0};
  IrInput before = call_graph(&arena, "broken:", 0), after = call_graph(&arena, "broken:", 1);
  ValidateOptions options = validate_defaults();
  Validation validation;
  Error error;
  if (!validate_inputs(&arena, &before, &after, &options, &validation, &error)) fail_msg("%s", error.message);
  const char *reason = validation_find(&validation, "broken")->reason;
  assert_true(starts_with(reason, "an internal check failed: tests/unit/verdicts_test.c:"));
  assert_true(ends_with(reason, ": !starts_with(name, \"broken\") || options->after_crash"));
  arena_free(&arena);
}

static void a_verdict_falls_with_those_it_needs(void **state) {
  (void)state;
  expect_verdicts("a:b b:bad bad: c:", NULL, NULL, "unknown unknown incorrect correct");
  expect_verdicts("a:b b:loop loop:", NULL, NULL, "bounded bounded bounded");
  expect_verdicts("a:b b:a", NULL, NULL, "correct correct");
  expect_verdicts("a:b b:a,slow slow:", NULL, NULL, "unknown unknown unknown");
  expect_verdicts("a:b b:bad bad:", NULL, "a", "unknown");
  expect_verdicts("a:", "a:new new:", "a", "unknown");
  expect_verdicts("a: crash: b:", NULL, NULL, "correct unknown correct");
}

static void a_fitted_function_is_as_right_as_its_callers(void **state) {
  (void)state;
  expect_verdicts("fit:fit a:fit b:fit", NULL, "fit", "correct");
  expect_verdicts("fit: a:fit loop:fit", NULL, "fit", "bounded");
  expect_verdicts("fit: a:fit slow:fit", NULL, "fit", "unknown");
  expect_verdicts("fit: a:fit,slow slow:", NULL, "fit", "unknown");
  expect_verdicts("fit: picky:fit", NULL, NULL, "unknown incorrect");
  expect_verdicts("fit: a:fit,&fit", NULL, "fit", "unknown");
  expect_verdicts("fit: a:", NULL, "fit", "unknown");
  expect_verdicts("fit: fit2:fit a:fit2", NULL, NULL, "correct correct correct");
  expect_verdicts("fit: gone:fit a:gone", "fit: a:fit", "fit", "correct");
  expect_verdicts("fit: gone:fit slow:gone a:fit", "fit: slow: a:fit", "fit", "unknown");
}

static const char MODULE[] =
    "%T = type {i8, i32}\n@constant = private constant i8 1\n@table = constant ptr @constant\n@unused = "
    "private constant i8 7\n"
    "declare void @callee(ptr) nounwind\ndefine void @helper() {\n ret void\n}\n"
    "define i128 @f(ptr %p, i8 %n) {\nentry:\n %q = getelementptr inbounds %T, ptr %p, i64 0, i32 1\n"
    " %x = load i8, ptr %q, align 1, !noalias !0, !invariant.group !4\n store i8 %x, ptr %p, !noalias !0\n"
    " call void @callee(ptr nonnull @table) ; comment\n call void @helper()\n call void asm \"nop\", \"\"()\n"
    " %unsupported = va_arg ptr %p, i8\n"
    " switch i8 %n, label %end [i8 3, label %end]\nend:\n ret i128 36893488147419103232\n}\n"
    "!0 = !{!1}\n!1 = distinct !{!1, !2}\n!2 = distinct !{!2}\n!4 = !{}\n!5 = !{!6}\n!6 = distinct !{!6, "
    "!2}\n";

static bool identical_after(const char *old, const char *new) {
  Arena arena = {0};
  Text edited = {.arena = &arena};
  const char *next = MODULE;
  assert_non_null(strstr(next, old));
  for (const char *found; (found = strstr(next, old)); next = found + strlen(old))
    text_printf(&edited, "%.*s%s", (int)(found - next), next, new);
  text_add(&edited, next);
  IrInput before = ir_text_input("before", MODULE), after = ir_text_input("after", edited.data);
  ValidateOptions options = validate_defaults();
  Validation validation;
  Error error;
  if (!validate_inputs(&arena, &before, &after, &options, &validation, &error)) fail_msg("%s", error.message);
  const FunctionResult result = *validation_find(&validation, "f");
  assert_int_equal(result.verdict, result.identical ? VERDICT_CORRECT : VERDICT_UNSUPPORTED);
  assert_true(result.uses_groups);
  arena_free(&arena);
  return result.identical;
}

static void identical_ignores_only_spelling(void **state) {
  (void)state;
  static const char *const harmless[][2] = {{"%q", "%renamed"}, {"%T", "%U"},
                                            {"!1", "!9"},       {"comment", "remark"},
                                            {"i8 7", "i8 8"},   {" ret void", " fence acquire\n ret void"}};
  static const char *const real[][2] = {{"inbounds ", ""},
                                        {"align 1", "align 2"},
                                        {"{i8, i32}", "<{i8, i32}>"},
                                        {"nonnull ", ""},
                                        {" nounwind", ""},
                                        {"constant i8 1", "constant i8 2"},
                                        {"i8 3", "i8 4"},
                                        {"nop", "int3"},
                                        {", !invariant.group !4", ""},
                                        {"%p, !noalias !0", "%p, !noalias !5"},
                                        {"36893488147419103232", "73786976294838206464"},
                                        {"@helper() {", "@helper() nofree {"},
                                        {"store i8", "store volatile i8"},
                                        {"store i8 %x", "store i8 %n"}};
  for (size_t i = 0; i < COUNT_OF(harmless); i++)
    if (!identical_after(harmless[i][0], harmless[i][1])) fail_msg("'%s' counts as a change", harmless[i][1]);
  for (size_t i = 0; i < COUNT_OF(real); i++)
    if (identical_after(real[i][0], real[i][1])) fail_msg("a change of '%s' goes unnoticed", real[i][0]);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_verdict_falls_with_those_it_needs),
                                     cmocka_unit_test(a_fitted_function_is_as_right_as_its_callers),
                                     cmocka_unit_test(a_failed_assertion_costs_one_function),
                                     cmocka_unit_test(identical_ignores_only_spelling)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
