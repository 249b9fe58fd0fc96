// The generator without a compiler: what the evaluator accepts, and what mutation and reduction preserve.
#include "tests/unit/test.h"

#include "fuzz/cxx/generate.h"
#include "fuzz/cxx/generator/grow.h"
#include "fuzz/cxx/generator/print.h"
#include "fuzz/cxx/triage/cuts.h"
#include "fuzz/cxx/triage/edits.h"

#include <string.h>

enum { A, B };

static const CxxOperand P0 = {OPERAND_POINTER, 0, 0, 0}, P1 = {OPERAND_POINTER, 1, 0, 0},
                        S0 = {OPERAND_STORAGE, 0, 0, 0};

// struct A { virtual f }; struct B : A { f }; every pointer is an A *.
static Program program_of(const CxxStatement *statements, size_t count) {
  Program program = {.header.classes[B].base = {A + 1}};
  program_insert(&program, 0, statements, count);
  return program;
}

#define PROGRAM(...) program_of((CxxStatement[]){__VA_ARGS__}, COUNT_OF(((CxxStatement[]){__VA_ARGS__})))
#define NEW_A_IN_P0 {.op = OP_NEW, .target = 1, .type = A}

static size_t first_fault(const Program *program) {
  Hierarchy hierarchy = hierarchy_of(&program->header);
  ProgramExecution execution;
  program_execute(program, &hierarchy, &execution);
  return execution.fault;
}

static void assert_prints(const Program *program, const char *expected) {
  Arena arena = {0};
  assert_int_equal(first_fault(program), program->count);
  assert_string_equal(program_expected_output(&arena, program), expected);
  arena_free(&arena);
}

static void a_pointer_dies_with_its_type(void **state) {
  (void)state;
  const CxxStatement replace = {.op = OP_PLACE, .a = P0, .type = B}, call = {.op = OP_CALL, .a = P0};
  Program stale = PROGRAM(NEW_A_IN_P0, replace, call);
  assert_int_equal(first_fault(&stale), 2);
  Program carried =
      PROGRAM(NEW_A_IN_P0, replace, {.op = OP_CARRY, .target = 1, .a = P0, .route = ROUTE_INTEGER}, call);
  assert_int_equal(first_fault(&carried), 3);
  Program laundered =
      PROGRAM(NEW_A_IN_P0, replace, {.op = OP_CARRY, .target = 1, .a = P0, .form = CONVERT_LAUNDER}, call);
  assert_prints(&laundered, "2\n");
  Program changed_back = PROGRAM(NEW_A_IN_P0, replace, {.op = OP_PLACE, .a = P0, .type = A}, call);
  assert_prints(&changed_back, "1\n");
}

static void other_undefined_behaviour_is_refused(void **state) {
  (void)state;
  Program too_large = PROGRAM(NEW_A_IN_P0, {.op = OP_PLACE, .a = P0, .type = B});
  too_large.header.classes[B].fields = 1;
  assert_int_equal(first_fault(&too_large), 1);
  Program after_free = PROGRAM(NEW_A_IN_P0, {.op = OP_DELETE, .a = P0}, {.op = OP_CALL, .a = P0});
  assert_int_equal(first_fault(&after_free), 2);
  Program base_delete = PROGRAM({.op = OP_NEW, .target = 1, .type = B}, {.op = OP_DELETE, .a = P0});
  assert_int_equal(first_fault(&base_delete), 1);
  Program out_of_scope =
      PROGRAM({.op = OP_SCOPE}, {.op = OP_DECLARE, .depth = 1},
              {.op = OP_CARRY, .depth = 1, .target = 1, .a = S0}, {.op = OP_CALL, .a = P0});
  assert_int_equal(first_fault(&out_of_scope), 3);
  Program unordered = PROGRAM(NEW_A_IN_P0, {.op = OP_NEW, .target = 2},
                              {.op = OP_SHOW, .test = TEST_LESS, .left = P0, .right = P1});
  assert_int_equal(first_fault(&unordered), 2);
  Program second_round =
      PROGRAM(NEW_A_IN_P0, {.op = OP_LOOP, .amount = 1}, {.op = OP_CALL, .depth = 1, .a = P0},
              {.op = OP_PLACE, .depth = 1, .a = P0, .type = B});
  assert_int_equal(first_fault(&second_round), 2);
}

static void a_replaced_variable_is_restored_for_its_destructor(void **state) {
  (void)state;
  Program program = PROGRAM({.op = OP_DECLARE}, {.op = OP_PLACE, .a = S0, .type = B});
  program.header.classes[A].destructor = HOOK_CALL;
  assert_int_equal(first_fault(&program), 0);
  ProgramExecution execution;
  program_repair(&program, &execution);
  assert_int_equal(program.count, 2);
  assert_prints(&program, "1\n");
}

static void assert_round_trips(const Program *program) {
  Program decoded;
  ProgramExecution execution;
  assert_int_equal(first_fault(program), program->count);
  program_decode((const uint8_t *)program, program_size(program), &decoded);
  program_repair(&decoded, &execution);
  assert_int_equal(program_hash(&decoded), program_hash(program));
}

static void any_bytes_and_any_mutant_are_a_program(void **state) {
  (void)state;
  Random random = {1};
  for (uint64_t round = 0; round < 150; round++) {
    uint8_t bytes[2000];
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = (uint8_t)random_next(&random);
    Program noise, program;
    ProgramExecution execution;
    program_decode(bytes, random_below(&random, sizeof bytes), &noise);
    program_repair(&noise, &execution);
    assert_round_trips(&noise);
    generate_program(round, false, &program);
    assert_round_trips(&program);
    program_mutate(&random, &program);
    assert_round_trips(&program);
    program_cross(&random, &noise, &program);
    assert_round_trips(&noise);
  }
}

static void the_whole_vocabulary_occurs_but_never_all_at_once(void **state) {
  (void)state;
  enum { PROGRAMS = 2500 };
  unsigned programs_with[TRAIT_COUNT] = {0}, ops[OP_COUNT] = {0};
  for (uint64_t seed = 0; seed < PROGRAMS; seed++) {
    Program program;
    generate_program(seed, false, &program);
    Traits traits = traits_of(&program);
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++) programs_with[trait] += traits.counts[trait] > 0;
    for (size_t i = 0; i < program.count; i++) ops[program.statements[i].op]++;
  }
  for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
    assert_in_range(programs_with[trait], 1, PROGRAMS * 98 / 100);
  for (Op op = 0; op < OP_COUNT; op++) assert_true(ops[op] > 0);
}

static void a_stale_call_is_there_on_request_only(void **state) {
  (void)state;
  Arena arena = {0};
  for (uint64_t seed = 0; seed < 20; seed++) {
    const char *mark = strstr(generate_source(&arena, seed, true).source, "// stale");
    assert_true(mark && !strstr(mark + 1, "// stale"));
    assert_null(strstr(generate_source(&arena, seed, false).source, "// stale"));
  }
  arena_free(&arena);
}

static void edits_simplify_and_triggers_can_be_dropped(void **state) {
  (void)state;
  Arena arena = {0};
  for (uint64_t seed = 0; seed < 200; seed += 10) {
    Program program;
    generate_program(seed, false, &program);
    Edits edits = edits_list(&arena, &program, seed % 20);
    assert_true(edits.count > 0);
    for (size_t i = 0; i < edits.count; i++) {
      Program edited = program;
      edits_apply(&edited, &edits.items[i], 1);
      assert_round_trips(&edited);
      assert_true(program_cost(&edited) < program_cost(&program));
    }
    Traits traits = traits_of(&program);
    Trait trigger = traits_trigger(&traits);
    if (trigger == TRAIT_COUNT) continue;
    program_drop_trait(&program, trigger);
    assert_int_equal(traits_of(&program).counts[trigger], 0);
  }
  arena_free(&arena);
}

static bool some_cut_gives(Arena *arena, const char *source, const char *wanted) {
  Cuts cuts = cuts_list(arena, source);
  for (size_t i = 0; i < cuts.count; i++)
    if (string_equal(cut_apply(arena, source, cuts.items[i]), wanted)) return true;
  return false;
}

static void cuts_respect_literals_and_brackets(void **state) {
  (void)state;
  Arena arena = {0};
  const char *source = "void f() {puts(\";}\");for (;;) {g();}}";
  assert_true(some_cut_gives(&arena, source, "void f() {for (;;) {g();}}"));
  assert_true(some_cut_gives(&arena, source, "void f() {puts(\";}\");g();}"));
  assert_true(some_cut_gives(&arena, "struct A {int a;};int b;", "int b;"));
  assert_true(some_cut_gives(&arena, "unbalanced ({ \"", ""));
  assert_string_equal(source_tidy(&arena, "// a\nf(\"//\"); /* b */\r\n\n  g();"), "f(\"//\");\n  g();\n");
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_pointer_dies_with_its_type),
      cmocka_unit_test(other_undefined_behaviour_is_refused),
      cmocka_unit_test(a_replaced_variable_is_restored_for_its_destructor),
      cmocka_unit_test(any_bytes_and_any_mutant_are_a_program),
      cmocka_unit_test(the_whole_vocabulary_occurs_but_never_all_at_once),
      cmocka_unit_test(a_stale_call_is_there_on_request_only),
      cmocka_unit_test(edits_simplify_and_triggers_can_be_dropped),
      cmocka_unit_test(cuts_respect_literals_and_brackets),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
