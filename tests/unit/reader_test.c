// Reading LLVM's IR into ours: what must be exact, and what must be refused by name.
#include "ir/demangle.h"
#include "ir/load/listing.h"
#include "ir/load/reader/read.h"
#include "tests/unit/test.h"

#include <string.h>

typedef struct Fixture {
  Arena arena;
  LoadedModule loaded;
  const IrModule *module;
} Fixture;

static int set_up(void **state) {
  *state = test_calloc(1, sizeof(Fixture));
  return 0;
}

static int tear_down(void **state) {
  Fixture *fixture = *state;
  ir_unload(&fixture->loaded);
  arena_free(&fixture->arena);
  test_free(fixture);
  return 0;
}

// Returns @f.
static const IrFunction *read_text(Fixture *fixture, const char *text) {
  Error error;
  ir_unload(&fixture->loaded);
  if (!ir_load_memory(&fixture->arena, "test.ll", text, strlen(text), &fixture->loaded, &error))
    fail_msg("%s", error.message);
  fixture->module = ir_read(&fixture->arena, &fixture->loaded);
  return ir_find_global(fixture->module, "f")->function;
}

static const IrFunction *function_named(const Fixture *fixture, const char *name) {
  return ir_find_global(fixture->module, name)->function;
}

static void wide_numbers_are_exact(void **state) {
  const IrInst *insts = read_text(*state, "define void @f(ptr %p) {\n"
                                          "  store i128 18446744073709551621, ptr %p\n"
                                          "  store i100 -2, ptr %p\n"
                                          "  store x86_fp80 0xK4000C000000000000001, ptr %p\n"
                                          "  ret void\n}")
                            ->blocks->insts;
  assert_memory_equal(insts[0].operands[0]->words, ((uint64_t[]){5, 1}), 16);
  assert_memory_equal(insts[1].operands[0]->words, ((uint64_t[]){UINT64_MAX - 1, 0xfffffffff}), 16);
  assert_memory_equal(insts[2].operands[0]->words, ((uint64_t[]){0xC000000000000001, 0x4000}), 16);
}

static void attributes_keep_their_arguments(void **state) {
  const IrAttributes *attributes =
      read_text(*state,
                "declare range(i72 -1, 3) i72 @f(ptr nocapture readonly initializes((0, 4), (8, 16)), "
                "ptr byval({i8, i32}), ptr align 16 dereferenceable(24), float nofpclass(nan pinf)) "
                "cold nounwind memory(read, argmem: readwrite, inaccessiblemem: none)")
          ->attributes;
  assert_int_equal(attributes->flags, IR_NOUNWIND);
  assert_int_equal(attributes->forbidden,
                   IR_READS_HIDDEN | IR_WRITES_HIDDEN | IR_WRITES_ERRNO | IR_WRITES_OTHER);
  assert_memory_equal(attributes->result.ranges->low, ((uint64_t[]){UINT64_MAX, 0xff}), 16);
  assert_memory_equal(attributes->result.ranges->high, ((uint64_t[]){3, 0}), 16);
  const IrValueAttributes *params = attributes->params;
  assert_int_equal(params[0].flags, IR_NO_WRITE);
  assert_int_equal(params[0].uncaptured & params[0].uncaptured_by_return, IR_CAPTURE_ALL);
  assert_int_equal(params[0].initializes_count, 2);
  assert_memory_equal(params[0].initializes, ((IrSpan[]){{0, 4}, {8, 16}}), 2 * sizeof(IrSpan));
  assert_true(params[1].pointee_size == 8 && params[1].align == 4);
  assert_true(params[2].align == 16 && params[2].dereferenceable == 24);
  assert_int_equal(params[3].nofpclass, 0x203);
}

static void captures_may_differ_for_the_result(void **state) {
  if (VPTRCHECK_LLVM < 22) skip();
  const IrValueAttributes *params = read_text(*state, "declare ptr @f(ptr captures(address_is_null, ret: "
                                                      "address, provenance), ptr captures(read_provenance))")
                                        ->attributes->params;
  assert_int_equal(params[0].uncaptured, IR_CAPTURE_ALL & ~IR_CAPTURE_IS_NULL);
  assert_int_equal(params[0].uncaptured_by_return, 0);
  assert_int_equal(params[1].uncaptured_by_return, IR_CAPTURE_ALL & ~IR_CAPTURE_READ);
}

static void addresses_have_steps_and_ranges(void **state) {
  const IrInst *insts =
      read_text(*state, "@table = constant [4 x ptr] zeroinitializer\n@other = alias ptr, ptr @table\n"
                        "define ptr @f(ptr %p, i32 %i) {\n"
                        "  %q = getelementptr inbounds nuw {i8, [3 x i32]}, ptr %p, i64 1, i32 1, i32 %i\n"
                        "  ret ptr getelementptr inbounds inrange(-16, 8) (i8, ptr @other, i64 16)\n}")
          ->blocks->insts;
  assert_int_equal(insts[0].flags, IR_INBOUNDS | IR_NSW | IR_NUW);
  const IrGepStep *steps = insts[0].steps;
  assert_true(steps[0].scale == 16 && !steps[1].index && steps[1].scale == 4 && steps[2].scale == 4);
  assert_string_equal(steps[2].index->name, "%i");
  const IrInst *constant = insts[1].operands[0]->inst;
  assert_true(constant->flags & IR_INRANGE && constant->inrange_start == -16 && constant->inrange_end == 8);
  assert_string_equal(constant->operands[0]->global->name, "table");
}

static void metadata_becomes_facts(void **state) {
  const IrInst *insts =
      read_text(
          *state,
          "define void @f(ptr %p) {\n"
          "  %a = load i8, ptr %p, !range !0, !noundef !1, !invariant.group !1, !tbaa !2, !nontemporal !8\n"
          "  store i8 0, ptr %p, !noalias !5\n  ret void\n}\n"
          "!0 = !{i8 0, i8 2, i8 5, i8 7}\n!1 = !{}\n!2 = !{!3, !3, i64 0}\n!3 = !{!\"char\", !4, i64 0}\n"
          "!4 = !{!\"root\"}\n!5 = !{!6}\n!6 = distinct !{!6, !7}\n!7 = distinct !{!7}\n!8 = !{i32 1}")
          ->blocks->insts;
  const IrValueAttributes *facts = &insts[0].attributes->result;
  assert_true(insts[0].flags == IR_TAGGED && facts->flags == IR_NOUNDEF);
  assert_true(facts->range_count == 2 && facts->ranges[1].low[0] == 5);
  assert_string_equal(insts[0].tbaa->access->fields[0]->name, "root");
  assert_true(insts[1].noalias_scopes.count == 1 &&
              insts[1].noalias_scopes.items->id != insts[1].noalias_scopes.items->domain);
}

static void intrinsics_become_instructions(void **state) {
  const IrInst *insts =
      read_text(*state, "define void @f(<2 x i8> %v, double %d) {\n  %p = alloca i64\n"
                        "  call void @llvm.lifetime.start.p0(i64 8, ptr %p)\n"
                        "  call void @llvm.memset.inline.p0.i64(ptr align 8 %p, i8 0, i64 8, i1 true)\n"
                        "  %m = call i8 @llvm.vector.reduce.umax.v2i8(<2 x i8> %v)\n"
                        "  %r = call double @llvm.sqrt.f64(double %d)\n  ret void\n}\n"
                        "declare void @llvm.lifetime.start.p0(i64, ptr)")
          ->blocks->insts;
  assert_true(insts[1].op == IR_LIFETIME_START && insts[1].operand_count == 1 &&
              insts[1].operands[0] == insts[0].result);
  assert_true(insts[2].op == IR_MEMSET && insts[2].operand_count == 3 && insts[2].flags == IR_VOLATILE);
  assert_int_equal(insts[2].attributes->params[0].align, 8);
  assert_true(insts[3].op == IR_REDUCE && insts[3].predicate == IR_UMAX);
  assert_true(insts[4].op == IR_CALL && ir_direct_callee(&insts[4])->library);
}

static void llvm_says_which_functions_it_knows(void **state) {
  const IrFunction *caller = read_text(
      *state, "target triple = \"x86_64-pc-linux-gnu\"\ndeclare i64 @strlen(ptr)\ndeclare void @_ZdlPv(ptr)\n"
              "declare i8 @puts(i8)\ndeclare void @mine(ptr)\n"
              "define void @f(ptr %p) \"no-builtin-strlen\" {\n  call i64 @strlen(ptr %p)\n"
              "  call void @_ZdlPv(ptr %p)\n  ret void\n}");
  assert_int_equal(function_named(*state, "strlen")->library->forbidden & IR_WRITES, IR_WRITES);
  assert_non_null(function_named(*state, "_ZdlPv")->library);
  assert_null(function_named(*state, "puts")->library); // the wrong type
  assert_null(function_named(*state, "mine")->library);
  assert_int_equal(caller->blocks->insts[0].attributes->flags, IR_NOBUILTIN);
  assert_int_equal(caller->blocks->insts[1].attributes->flags, 0);
}

static void nothing_is_dropped_silently(void **state) {
  static const struct {
    const char *header, *body, *rest, *named;
  } cases[] = {
      {"", "call i8 @llvm.abs.i8(i8 0, i1 0) noreturn", "", "does not imply"},
      {"", "call i8 @llvm.umax.i8(i8 returned 0, i8 1)", "", "does not imply"},
      {"", "call fastcc i8 @llvm.umax.i8(i8 0, i8 1)", "", "does not imply"},
      {"", "call noalias ptr @llvm.strip.invariant.group.p0(ptr %p)", "", "does not imply"},
      {"", "call ptr @llvm.launder.invariant.group.p0(ptr nocapture %p)", "", "does not imply"},
      {"", "call void @llvm.memset.p0.i64(ptr %p, i8 0, i64 1, i1 0) memory(none)", "", "does not imply"},
      {"", "call void @llvm.memset.p0.i64(ptr readonly %p, i8 0, i64 1, i1 0)", "", "does not imply"},
      {"", "call void @llvm.memset.p0.i64(ptr initializes((0, 2)) %p, i8 0, i64 1, i1 0)", "",
       "does not imply"},
      {"", "call ptr @calloc(i64 1, i64 2) allocsize(1)", "declare ptr @calloc(i64, i64)", "allocsize(1)"},
      {"", "%x = va_arg ptr %p, i32", "", "va_arg"},
      {"", "store ptr addrspace(3) null, ptr %p", "", "address space 3"},
      {"", "%x = load { <vscale x 2 x i8> }, ptr %p", "", "scalable"},
      {"", "%x = load [300 x i8], ptr %p", "", "scalars"},
      {"", "store i8 0, ptr %p, !home.made !{}", "", "!home.made"},
      {"", "store i8 0, ptr %p, !invariant.load !{}", "", "!invariant.load on store"},
      {"", "%x = call ptr @llvm.returnaddress(i32 0)", "", "llvm.returnaddress"},
      {"", "call void @llvm.memset.element.unordered.atomic.p0.i64(ptr align 1 %p, i8 0, i64 1, i32 1)", "",
       "element"},
      {"", "call void %p() [\"deopt\"()]", "", "deopt"},
      {"", "call void %p(ptr nest %p)", "", "nest"},
      {"", "fence syncscope(\"agent\") acquire", "", "syncscope"},
      {"", "call void @g()", "declare void @g() returns_twice", "returns_twice"},
      {"", "call void @g(i8 0)", "declare void @g()", "another function type"},
      {"", "call ptr @g(i64 1)", "declare ptr @g(i64) allocsize(0)", "allocsize"},
      {"", "store i8 0, ptr @g", "@g = external global i8, !absolute_symbol !{i64 0, i64 9}",
       "absolute_symbol"},
      {"\"home-made\"", "", "", "home-made"},
      {"\"no-nans-fp-math\"=\"true\"", "%x = fadd float 0.0, 1.0", "", "fast-math"},
      {"personality ptr @_except_handler3", "", "declare i32 @_except_handler3(...)", "personality _except"},
      {"gc \"shadow-stack\"", "", "", "garbage collector"},
  };
  Fixture *fixture = *state;
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const IrFunction *function = read_text(
        fixture,
        arena_printf(&fixture->arena,
                     "define void @f(ptr %%p) %s {\n%s\nret void\n}\n%s\ndefine i8 @next() {\nret i8 1\n}",
                     cases[i].header, cases[i].body, cases[i].rest));
    if (!function->unsupported || !strstr(function->unsupported, cases[i].named))
      fail_msg("expected %s, got %s", cases[i].named,
               function->unsupported ? function->unsupported : "nothing");
    assert_null(function->blocks);
    assert_non_null(function_named(fixture, "next")->blocks);
  }
}

static void places_follow_the_users_text(void **state) {
  const IrFunction *function =
      read_text(*state, "; define @f\ndeclare i32 @__gxx_personality_v0(...)\n"
                        "define {i8} @f(ptr %p, i8 %call) personality ptr @__gxx_personality_v0 {\n"
                        "  ; a comment\n\n"
                        "  tail call void %p()\n"
                        "  switch i8 %call, label %ret [ i8 1, label %store\n ]\n"
                        "store: invoke void %p() to label %ret\n      unwind label %pad\n"
                        "pad:\n  %7 = landingpad {ptr, i32} cleanup\n  unreachable\n"
                        "ret:\n  ret {i8} {i8 1}\n}");
  const uint32_t lines[] = {6, 7, 9, 12, 13, 15};
  assert_int_equal(function->inst_count, COUNT_OF(lines));
  const IrInst *insts = function->blocks->insts;
  for (size_t i = 0; i < COUNT_OF(lines); i++) assert_int_equal(ir_place(&insts[i]).line, lines[i]);
  assert_string_equal(ir_place(&insts[2]).text, "invoke void %p() to label %ret unwind label %pad");
  assert_int_equal(ir_place(&insts[1]).position, 3);
  assert_int_equal(ir_definition_line(function), 3);
  assert_true(starts_with(ir_listing(function), "define { i8 } @f("));
}

static void old_text_is_upgraded_in_place(void **state) {
  Fixture *fixture = *state;
  Error error;
  assert_true(ir_load_file(&fixture->arena, SOURCE_DIR "/tests/cli/validate/Inputs/typed-pointers.ll",
                           &fixture->loaded, &error));
  fixture->module = ir_read(&fixture->arena, &fixture->loaded);
  const IrInst *store = &function_named(fixture, "construct")->blocks->insts[1];
  assert_true(store->flags & IR_TAGGED && store->operands[0]->inst->op == IR_GEP);
  assert_int_equal(ir_place(store).line, 10);
  const IrInst *insts = function_named(fixture, "has_weak")->blocks->insts;
  assert_true(insts[0].op == IR_ICMP && insts[1].op == IR_ZEXT && insts[2].operands[1] == insts[1].result);
  assert_true(ir_place(&insts[2]).line == 15 && ir_place(&insts[3]).line == 16);
}

static void names_are_demangled(void **state) {
  Fixture *fixture = *state;
  assert_string_equal(ir_demangle(&fixture->arena, "_ZN1A1fEi"), "A::f(int)");
  assert_string_equal(ir_demangle(&fixture->arena, "f"), "f"); // not "float"
  assert_string_equal(ir_demangle(&fixture->arena, "_Z"), "_Z");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(wide_numbers_are_exact),
      TEST(attributes_keep_their_arguments),
      TEST(captures_may_differ_for_the_result),
      TEST(addresses_have_steps_and_ranges),
      TEST(metadata_becomes_facts),
      TEST(intrinsics_become_instructions),
      TEST(llvm_says_which_functions_it_knows),
      TEST(nothing_is_dropped_silently),
      TEST(places_follow_the_users_text),
      TEST(old_text_is_upgraded_in_place),
      TEST(names_are_demangled),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
