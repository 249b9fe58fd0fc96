// Reducing IR text, and the table of passes that the IR fuzzer draws from.
#include "tests/unit/test.h"

#include "fuzz/ir/generator/generate.h"
#include "fuzz/ir/passes.h"
#include "ir/load/load.h"
#include "ir/text/flow.h"
#include "ir/text/shrink.h"
#include "toolchain/linked_passes.h"

#include <string.h>

static bool is_valid_and_has(void *phrase, const char *module) {
  Arena arena = {0};
  LoadedModule loaded = {0};
  Error error;
  bool ok =
      strstr(module, phrase) && ir_load_memory(&arena, "module", module, strlen(module), &loaded, &error);
  ir_unload(&loaded);
  arena_free(&arena);
  return ok;
}

static size_t count_instructions(Arena *arena, const char *module) {
  Listing listing = listing_read(arena, module);
  size_t count = 0;
  for (size_t i = 0; i < listing.lines.count; i++) count += line_is_instruction(listing.lines.items[i]);
  return count;
}

static void any_module_shrinks_to_what_the_test_needs(void **state) {
  (void)state;
  static const char *const PHRASES[] = {"= call ptr @llvm.launder", "= icmp", "= select"};
  Arena arena = {0};
  size_t shrunk = 0;
  for (uint64_t seed = 0; seed < 90; seed++) {
    char *phrase = (char *)PHRASES[seed % COUNT_OF(PHRASES)];
    const char *module = generate_module(&arena, seed, &(GeneratorOptions){.length = 20});
    if (!strstr(module, phrase)) continue;
    const char *small = shrink_module(&arena, module, is_valid_and_has, phrase);
    assert_true(is_valid_and_has(phrase, small));
    if (count_instructions(&arena, small) != 2) fail_msg("seed %d stops at:\n%s", (int)seed, small);
    shrunk++;
    arena_reset(&arena);
  }
  assert_true(shrunk >= 30);
  arena_free(&arena);
}

static bool keeps_the_copy_and_the_call(void *context, const char *module) {
  (void)context;
  return strstr(module, "%p) {") && strstr(module, "byval") && is_valid_and_has((char *)" call ", module);
}

static void a_call_keeps_agreeing_with_its_callee(void **state) {
  (void)state;
  Arena arena = {0};
  const char *small = shrink_module(&arena,
                                    "define i64 @callee(ptr byval(i64) align 8 %p) {\n  ret i64 1\n}\n"
                                    "define void @caller(ptr %q) {\n"
                                    "  %v = call i64 @callee(ptr byval(i64) align 8 %q)\n  ret void\n}\n",
                                    keeps_the_copy_and_the_call, NULL);
  assert_non_null(strstr(small, "define void @callee(ptr byval(i64) align 8 %p)"));
  assert_non_null(strstr(small, "call void @callee(ptr byval(i64) align 8 %q)"));
  arena_free(&arena);
}

static void a_listing_has_one_line_for_each_instruction(void **state) {
  (void)state;
  Arena arena = {0};
  Listing listing = listing_read(&arena, "@s = constant [2 x i8] c\";%1\" ; why\n\n"
                                         "7:      ; preds = %3\n"
                                         "  switch i8 %10, label %7 [\n    i8 0, label %a.1\n  ]\n");
  assert_string_equal(listing_text(&arena, &listing), "@s = constant [2 x i8] c\";%1\"\n"
                                                      "n7:\n"
                                                      "  switch i8 %n10, label %n7 [ i8 0, label %a.1 ]\n");
  assert_null(line_find(listing.lines.items[2], "%a"));
  assert_string_equal(line_type(&arena, "  %v = tail call noundef align 8 ptr @f(i64 1)"), "ptr");
  assert_string_equal(line_type(&arena, "  %v = extractvalue { i64, i1 } %w, 1"), "i1");
  assert_string_equal(line_type(&arena, "  %v = bitcast <2 x i32> %w to double"), "double");
  arena_free(&arena);
}

static void llvm_knows_every_pass_alone_and_in_company(void **state) {
  (void)state;
  Arena arena = {0};
  LoadedModule loaded;
  Error error;
  assert_true(ir_load_memory(&arena, "empty", ";", 1, &loaded, &error));
  bool usable[UINT8_MAX];
  memset(usable, true, sizeof usable);
  Random random = {1};
  for (size_t i = 0; i < 3 * pass_count(); i++) {
    PassChoice choice = {.passes = {(uint8_t)i}};
    if (i >= pass_count()) pipeline_draw(&choice, &random, UINT32_MAX);
    if (!passes_run_generic(loaded.module, pipeline_text(&arena, &choice, VPTRCHECK_LLVM, usable), &error))
      fail_msg("%s", error.message);
  }
  ir_unload(&loaded);
  arena_free(&arena);
}

static void quotes_neither_hide_a_label_nor_make_a_name(void **state) {
  (void)state;
  Arena arena = {0};
  Strings labels = flow_successors(&arena, "  br i1 %c, label %\"a b\", label %next");
  assert_int_equal(labels.count, 2);
  assert_string_equal(labels.items[0], "%\"a b\"");
  assert_string_equal(labels.items[1], "%next");
  Strings names = line_names(&arena, "call void asm \"mov %eax\", \"r\"(i32 %x)", "%");
  assert_int_equal(names.count, 1);
  assert_string_equal(names.items[0], "%x");
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_module_shrinks_to_what_the_test_needs),
      cmocka_unit_test(a_call_keeps_agreeing_with_its_callee),
      cmocka_unit_test(a_listing_has_one_line_for_each_instruction),
      cmocka_unit_test(quotes_neither_hide_a_label_nor_make_a_name),
      cmocka_unit_test(llvm_knows_every_pass_alone_and_in_company),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
