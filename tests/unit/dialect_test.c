// Newer syntax must come through LLVM's parser and printer with its meaning intact.
#include "ir/load/reader/read.h"
#include "ir/text/dialect.h"
#include "tests/unit/test.h"

#include <string.h>

static bool load(Arena *arena, const char *text, LoadedModule *loaded) {
  Error error;
  return ir_load_memory(arena, "test.ll", text, strlen(text), loaded, &error);
}

static void float_literals_have_the_right_bits(void **state) {
  (void)state;
  static const struct {
    const char *constant;
    uint64_t low, high;
  } cases[] = {
      {"float 1.000000e-01", 0x3dcccccd, 0},
      {"float 16777217.0", 0x4b800000, 0}, // a tie goes to the even neighbour
      {"float 16777219.0", 0x4b800002, 0},
      {"float 16777217.00000000000000001", 0x4b800001, 0}, // rounding to double first would make it a tie
      {"float 1.401300e-45", 1, 0},
      {"float 3.4028235e+38", 0x7f7fffff, 0},
      {"float 0.99999999", 0x3f800000, 0},
      {"float +snan(0x1)", 0x7f800001, 0},
      {"float -nan(0x2)", 0xffc00002, 0},
      {"half 0.1", 0x2e66, 0},
      {"bfloat 0.1", 0x3dcd, 0},
      {"double -0x1.8p1", 0xc008000000000000, 0},
      {"double -qnan", 0xfff8000000000000, 0},
      {"x86_fp80 -0.0", 0, 0x8000},
      {"x86_fp80 1.000000e-01", 0xcccccccccccccccd, 0x3ffb},
      {"x86_fp80 +inf", 0x8000000000000000, 0x7fff},
      {"fp128 0.1", 0x999999999999999a, 0x3ffb999999999999},
      {"fp128 f0x0123456789ABCDEFFEDCBA9876543210", 0xfedcba9876543210, 0x0123456789abcdef},
  };
  Arena arena = {0};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    LoadedModule loaded;
    // The attribute keeps the parser from taking the text as it is.
    const char *text = arena_printf(&arena, "@x = global %s\ndeclare void @f() noipa", cases[i].constant);
    if (!load(&arena, text, &loaded)) fail_msg("%s does not load", cases[i].constant);
    const IrValue *value = ir_find_global(ir_read(&arena, &loaded), "x")->initializer;
    assert_int_equal(value->words[0], cases[i].low);
    if (value->type->bits > 64) assert_int_equal(value->words[1], cases[i].high);
    ir_unload(&loaded);
  }
  arena_free(&arena);
}

static void impossible_literals_stay_errors(void **state) {
  (void)state;
  static const char *const constants[] = {"float 1.0e39", "float 1.0e-46", "float f0x3F80", "half +snan(0x0)",
                                          "half +nan(0x200)"};
  Arena arena = {0};
  for (size_t i = 0; i < COUNT_OF(constants); i++) {
    LoadedModule loaded;
    if (load(&arena, arena_printf(&arena, "@x = global %s", constants[i]), &loaded))
      fail_msg("%s loads", constants[i]);
  }
  arena_free(&arena);
}

static void printing_restores_the_syntax(void **state) {
  (void)state;
  static const char *const lines[] = {
      "module asm(target_cpu: \"x86-64\")\n    \"first\"\n    \"second\"\n",
      ("@text = constant [19 x i8] c\"" CARRIER "b64\"\n"),
      "@bytes = global { b8, { i8 } } { b8 -1, { i8 } { i8 2 } }\n",
      "define ptr @f(ptr dead_on_return(8) nofreeobj %p, i32 %x) #0 {\n",
      "  %a = uitofp nnan nneg i32 %x to float\n",
      "  %b = load b64, ptr %p, align 8, !alias.scope !1\n",
      "  %c = bitinsert b64 %b, b8 7, i32 8\n",
      "  %d = bitextract i16, b64 %c, i32 16\n",
      "  %e = bitcast b64 %c to ptr\n",
      "  ret ptr %e\n}\n",
      "attributes #0 = { denormal_fpenv(float: preservesign|ieee) flatten }\n",
      "!1 = !{!2}\n!2 = distinct !{!2, !3}\n",
      "!3 = distinct !{!3, i1 true, !\"a \\22domain\\22\"}\n",
  };
  Arena arena = {0};
  Text text = {.arena = &arena};
  for (size_t i = 0; i < COUNT_OF(lines); i++) text_add(&text, lines[i]);
  LoadedModule loaded;
  assert_true(load(&arena, text.data, &loaded));
  const char *printed = ir_print(&arena, "", loaded.module).data;
  for (size_t i = 0; i < COUNT_OF(lines); i++)
    if (!strstr(printed, lines[i])) fail_msg("%s is missing from:\n%s", lines[i], printed);
  ir_unload(&loaded);
  assert_true(load(&arena, printed, &loaded));
  ir_unload(&loaded);
  arena_free(&arena);
}

static void old_text_is_left_alone(void **state) {
  (void)state;
  static const char text[] = "module asm \"flatten\"\n"
                             "define float @b64(ptr dead_on_return %noipa) {\n"
                             "flatten: ; nofreeobj\n"
                             "  br label %b8\n"
                             "b8:\n"
                             "  ret float 1.500000e+00\n"
                             "}\n"
                             "!0 = !{!\"llvm.loop.vectorize.enable\", i1 true}\n";
  Arena arena = {0};
  assert_ptr_equal(dialect_lower(&arena, text), text);
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(float_literals_have_the_right_bits),
      cmocka_unit_test(impossible_literals_stay_errors),
      cmocka_unit_test(printing_restores_the_syntax),
      cmocka_unit_test(old_text_is_left_alone),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
