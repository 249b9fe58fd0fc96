// Differences between two modules outside their function bodies: each is permitted by a rule, or is reported.
#include "ir/load/reader/read.h"
#include "ir/match/matching.h"
#include "support/file.h"
#include "tests/unit/test.h"
#include "validator/module/validate.h"

#include <string.h>

// `module` has "<<old|new>>" wherever the two sides differ.
typedef struct Edit {
  const char *expected; // the worst verdict, or its kind if that is `incorrect`
  const char *module;
} Edit;

#define USE(global) " declare void @use(ptr) define void @user() { call void @use(ptr " global ") ret void }"
#define BODY " { ret void }"
#define STRING(name, text) " @" name " = private unnamed_addr constant [2 x i8] c\"" text "\""

static IrInput one_side(Arena *arena, const char *module, bool is_target) {
  Text text = {.arena = arena};
  for (const char *next = module; *next;) {
    if (!starts_with(next, "<<")) {
      text_add_bytes(&text, next++, 1);
      continue;
    }
    const char *bar = strchr(next, '|'), *end = strstr(bar, ">>"), *start = is_target ? bar + 1 : next + 2;
    text_add_bytes(&text, start, (size_t)((is_target ? end : bar) - start));
    next = end + 2;
  }
  text_add(&text, "\ndefine void @unchanged() { ret void }\n");
  return ir_text_input(is_target ? "after" : "before", text.data);
}

static ValidateOptions patient_options(Prover *prover) {
  ValidateOptions options = validate_defaults();
  options.prover = prover;
  options.strategy.timeout = 600;
  return options;
}

static const char *outcome(Arena *arena, const char *module, const ValidateOptions *options) {
  IrInput before = one_side(arena, module, false), after = one_side(arena, module, true);
  Validation validation;
  Error error;
  if (!validate_inputs(arena, &before, &after, options, &validation, &error))
    return arena_strdup(arena, error.message);
  const FunctionResult *worst = validation_worst(&validation);
  return worst->verdict == VERDICT_INCORRECT ? failure_kind_name(worst->kind) : verdict_name(worst->verdict);
}

static void expect_outcomes(const Edit *edits, size_t count, const ValidateOptions *options) {
  Arena arena = {0};
  size_t failures = 0;
  for (size_t i = 0; i < count; i++) {
    const char *got = outcome(&arena, edits[i].module, options);
    if (string_equal(got, edits[i].expected)) continue;
    print_error("%s\n  expected %s, got %s\n", edits[i].module, edits[i].expected, got);
    failures++;
  }
  arena_free(&arena);
  assert_int_equal(failures, 0);
}

static const Edit PROPERTIES[] = {
    {"correct", "@g = <<internal|private>> global i8 0" USE("@g")},
    {"correct", "define <<linkonce_odr|weak_odr>> void @f()" BODY},
    {"correct", "@g = <<available_externally constant i8 0|external constant i8>>" USE("@g")},
    {"unknown", "declare void @f() <<|memory(none)>> @table = constant ptr @f"},
    {"correct", "declare void @f() memory(read) <<|nofree>> @table = constant ptr @f"},
    {"unknown", "declare void @fill(ptr) define internal void @f(ptr <<|dead_on_return>> %p) { call void "
                "@fill(ptr %p) ret void }"
                " define void @g(ptr %p) { call void @f(ptr %p) ret void }"},
    {"symbol", "define <<|internal>> void @f()" BODY},
    {"symbol", "define <<|linkonce_odr>> void @f()" BODY},
    {"symbol", "define <<weak|>> void @f()" BODY},
    {"symbol", "@g = <<global i8 0|external global i8>>" USE("@g")},
    {"symbol", "@g = <<extern_weak|external>> global i8 @p = global ptr @g"},
    {"unknown", "define <<internal|>> void @f()" BODY},
    {"unknown", "define <<|protected>> void @f()" BODY},
    {"symbol", "@g = <<|hidden>> global i8 0"},
    {"symbol", "define <<dllexport|>> void @f()" BODY},
    {"unknown", "define <<|dso_local>> void @f()" BODY},
    {"unknown", "@g = external <<|dso_local>> global i8" USE("@g")},
    {"correct", "@g = external <<dso_local|>> global i8" USE("@g")},
    {"correct", "define <<dso_local|>> hidden void @f()" BODY},
    {"unknown", "define void @f() <<|section \"x\">>" BODY},
    {"symbol", "@g = global i8 0, section <<\"x\"|\"y\">>"},
    {"unknown", "$f = comdat any define linkonce_odr void @f() <<comdat|>>" BODY},
    {"unknown", "$f = comdat <<any|largest>> define linkonce_odr void @f() comdat" BODY},
    {"unknown", "$a = comdat any $b = comdat any @g = linkonce_odr global i8 0, comdat(<<$a|$b>>)"},
    {"correct", "$g = comdat any @g = linkonce_odr global i8 0, comdat<<|($g)>>"},
    {"symbol", "@g = <<thread_local|>> global i8 0"},
    {"unknown", "@g = thread_local<<|(localexec)>> global i8 0"},
    {"correct", "@g = global i8 0, align <<1|16>>" USE("@g")},
    {"correct", "@g = global i8 0, align <<1|4294967296>>"},
    {"symbol", "@g = global i8 0, align <<4294967296|1>>"},
    {"symbol", "@g = external global i8, align <<1|8>>" USE("@g")},
    {"symbol", "@g = linkonce_odr global i8 0, align <<1|8>>"},
    {"unknown", "@g = internal global i8 0, align <<8|1>>" USE("@g")},
    {"correct",
     "define internal void @f() <<|unnamed_addr>>" BODY " define void @g() { call void @f() ret void }"},
    {"unknown", "@g = internal <<|unnamed_addr>> constant i8 0" USE("@g")},
    {"unknown", "define void @f() <<|unnamed_addr>>" BODY},
    {"symbol", "@g = <<global|constant>> i8 0"},
    {"unknown", "@g = internal <<global|constant>> i8 0 @p = global ptr @g"},
    {"unknown", "@g = <<externally_initialized|>> global i8 0"},
    {"unknown", "@g = external global <<i8|i64>> @p = global ptr @g"},
    {"unknown", "@g = global i8 0<<|, partition \"x\">>"},
    {"unknown", "@g = global i8 0<<|, code_model \"large\">>"},
    {"unknown", "@g = global i8 0<<|, no_sanitize_address>>"},
    {"unknown", "@g = global i8 0 #0 attributes #0 = { \"bss-section\"=<<\"x\"|\"y\">> }"},
    {"correct", "@g = global i8 0 <<#0|#1>> attributes <<#0|#1>> = { \"bss-section\"=\"x\" }"},
    {"unknown", "@g = global i8 0<<, !type !0|>> !0 = !{i64 0, !\"T\"}"},
    {"unknown", "define void @f() { %a = alloca <<inalloca|>> i8 ret void }"},
    {"unknown", "declare i32 @__gxx_personality_v0(...) declare i32 @__gcc_personality_v0(...)"
                " define void @f() personality ptr <<@__gxx_personality_v0|@__gcc_personality_v0>>" BODY},
    {"symbol", "define internal <<|fastcc>> void @f()" BODY " @p = global ptr @f"},
};

static const Edit INITIALIZERS[] = {
    {"symbol", "@g = global [2 x i8] <<zeroinitializer|c\"\\00\\01\">>"},
    {"correct", "@g = global {i8, i8} {i8 1, i8 <<undef|2>>}"},
    {"symbol", "@g = global i8 <<undef|poison>>"},
    {"symbol", "@g = global i128 <<18446744073709551616|36893488147419103232>>"},
    {"unknown", "@g = internal global i8 <<1|2>>" USE("@g")},
    {"correct", "@v = global [8 x i8] zeroinitializer @p = global ptr getelementptr"
                " <<([8 x i8], ptr @v, i64 0, i64 4)|inbounds nuw (i8, ptr @v, i64 4)>>"},
    {"unknown", "@v = global i8 0 @p = global ptr getelementptr <<|inbounds>> (i8, ptr @v, i64 4)"},
    {"unknown", "@v = global i64 0 @p = global ptr getelementptr <<|inrange(0, 1)>> (i8, ptr @v, i64 4)"},
    {"symbol", "@v = global i64 0 @p = global ptr getelementptr (i8, ptr @v, i64 <<4|5>>)"},
    {"symbol", STRING("s", "<<ab|ac>>") " @t1 = private constant ptr @s @t2 = private constant ptr @t1"
                                        " @t3 = private constant ptr @t2 @t4 = private constant ptr @t3 @t5 "
                                        "= private constant ptr @t4"
                                        " @p = global ptr @t5"},
    {"symbol",
     "@a = private constant {ptr, i8} {ptr @b, i8 0} @b = private constant {ptr, i8} {ptr @a, i8 <<1|2>>}"
     " @p = global ptr @a"},
    {"unknown", "@a = global i8 0 @b = global i8 0 @x = alias i8, ptr <<@a|@b>>"},
    {"correct", "@g = global i8 <<0|1>> <<define internal void @init() { store i8 1, ptr @g ret void }"
                " @llvm.global_ctors = appending global [1 x {i32, ptr, ptr}]"
                " [{i32, ptr, ptr} {i32 1, ptr @init, ptr null}]|>>"},
};

static const Edit MATCHES[] = {
    {"unknown", "define void @a(ptr align 4 %p) unnamed_addr" BODY " define void @b(ptr %p) unnamed_addr" BODY
                " @table = constant ptr <<@a|@b>>"},
    {"symbol", "define i8 @a() unnamed_addr { ret i8 1 } define i8 @b() unnamed_addr { ret i8 2 }"
               " @table = constant ptr <<@a|@b>>"},
    {"correct", "<<@a|@b>> = internal global i8 1" USE("<<@a|@b>>")},
    {"unknown", "<<@a|@b>> = internal global i8 <<1|2>>" USE("<<@a|@b>>")},
    {"correct", "<<@0 = internal global i8 7 @1|@0>> = internal global i8 1" USE("<<@1|@0>>")},
    {"correct", STRING("<<a|b>>", "xx")
                    STRING("<<b|a>>", "yy") " @p = global [2 x ptr] [<<ptr @a, ptr @b|ptr @b, ptr @a>>]"},
    {"symbol",
     STRING("a", "xx") STRING("b", "yy") " @p = global [2 x ptr] [<<ptr @a, ptr @b|ptr @b, ptr @a>>]"},
    {"correct", STRING("a", "xx") "<<" STRING("b", "xx") "|>> @p = global [2 x ptr] [ptr @a, ptr <<@b|@a>>]"},
    {"symbol", "@a = internal constant i8 1 <<@b = internal constant i8 1|>>"
               " @p = global [2 x ptr] [ptr @a, ptr <<@b|@a>>]"},
    {"correct", "<<@a = private constant ptr @a|@b = private constant ptr @b>>" USE("<<@a|@b>>")},
    {"value", "define internal i8 <<@a|@b>>() { ret i8 <<1|2>> }" USE("<<@a|@b>>")},
    {"correct",
     "define internal i8 <<@a|@b>>(i8 %x) { <<%y = add i8 %x, 0 ret i8 %y|ret i8 %x>> }" USE("<<@a|@b>>")},
    {"correct",
     "define internal void @a() unnamed_addr" BODY " <<define internal void @b() unnamed_addr" BODY "|>>"
     " @p = constant [2 x ptr] [ptr @a, ptr <<@b|@a>>]"},
    {"symbol", "define internal void @a()" BODY " <<define internal void @b()" BODY "|>>"
               " @p = constant [2 x ptr] [ptr @a, ptr <<@b|@a>>]"},
    {"unknown", "@0 = internal global i8 0 @\"0\" = internal global i8 1"},
    {"ub", "define internal i8 @f(<<i8 %unused|>>) <<|memory(none)>> { %v = load i8, ptr @g ret i8 %v }"
           " @g = global i8 0 define i8 @h() { %v = call i8 @f(<<i8 0|>>) ret i8 %v }"},
    {"correct", "define internal i8 @f(<<i8 %unused|>>) <<|memory(read)>> { %v = load i8, ptr @g ret i8 %v }"
                " @g = global i8 0 define i8 @h() { %v = call i8 @f(<<i8 0|>>) ret i8 %v }"},
};

static const Edit WHOLE_MODULES[] = {
    {"unknown", "<<|define void @new()" BODY ">>"},
    {"correct", "<<|define internal void @new()" BODY " declare void @other()>>"},
    {"unknown", "<<|@new = internal global ptr @unchanged, section \".init_array\">>"},
    {"unknown", "<<@gone = global i8 0|>>"},
    {"correct", "<<@gone = linkonce_odr global i8 0|>>"},
    {"unknown",
     "$a = comdat any @a = linkonce_odr global i8 0, comdat <<@b = linkonce_odr global i8 0, comdat($a)|>>"},
    {"unknown", "@g = internal global i8 0 <<@llvm.used = appending global [1 x ptr] [ptr @g]|>>"},
    {"correct", "@a = global i8 0 @b = global i8 0"
                " @llvm.used = appending global [2 x ptr] [<<ptr @a, ptr @b|ptr @b, ptr @a>>]"},
    {"unknown", "target triple = \"x86_64-<<unknown-linux-gnu|apple-macosx>>\""},
    {"correct", "target triple = \"x86_64-<<|unknown->>linux-gnu\""},
    {"unknown", "!llvm.module.flags = !{!0} !0 = !{i32 8, !\"PIC Level\", i32 <<2|1>>}"},
    {"unknown", "<<|!llvm.module.flags = !{!0}>> !0 = !{i32 1, !\"SemanticInterposition\", i32 1}"},
    {"unknown", "<<!llvm.linker.options = !{!0}|>> !0 = !{!\"-lm\"}"},
    {"correct", "!llvm.ident = !{!0} !0 = !{!\"clang <<19|22>>\"}"},
};

#define PAIR "@g = internal global [2 x i32] [i32 1, i32 2]"
#define SECOND "getelementptr (i32, ptr @g, i64 1)"
#define PARTS(second) "@g.0 = internal global i32 1 @g.1 = internal global i32 " second
#define SETTER(first, second)                                                                                \
  " define void @set(i32 %x, i32 %y) { store i32 %x, ptr <<@g|" first ">> store i32 %y, ptr <<" SECOND       \
  "|" second ">> ret void }"
#define GETTER(first, second)                                                                                \
  " define i32 @get() { %x = load i32, ptr <<@g|" first ">> %y = load i32, ptr <<" SECOND "|" second ">>"    \
  " %d = sub i32 %x, %y ret i32 %d }"
#define FLAG(start, choice)                                                                                  \
  "@g = internal global <<i32 5|i1 " start                                                                   \
  ">> define void @set() { store <<i32 7|i1 true>>, ptr @g ret void }"                                       \
  " define i32 @get() { <<%v = load i32, ptr @g|%b = load i1, ptr @g %v = select i1 %b, " choice             \
  ">> ret i32 %v }"
#define DROPPED_STORE(stored)                                                                                \
  "<<@g = internal global i32 5|>> define void @set() { <<store i32 " stored ", ptr @g|>> ret void }"        \
  " define i32 @get() { <<%v = load i32, ptr @g ret i32 %v|ret i32 5>> }"
#define CONSTRUCTED(body)                                                                                    \
  " @llvm.global_ctors = appending global <<[1 x {i32, ptr, ptr}] [{i32, ptr, ptr} {i32 1, ptr @init, ptr "  \
  "null}]"                                                                                                   \
  " define internal void @init() { " body " ret void }|[0 x {i32, ptr, ptr}] zeroinitializer>>"

static const Edit REWRITTEN_VARIABLES[] = {
    {"correct", "<<" PAIR "|" PARTS("2") ">>" SETTER("@g.0", "@g.1") GETTER("@g.0", "@g.1")},
    {"unknown", "<<" PAIR "|" PARTS("3") ">>" SETTER("@g.0", "@g.1") GETTER("@g.0", "@g.1")},
    {"unknown", "<<" PAIR "|" PARTS("2") ">>" SETTER("@g.1", "@g.0") GETTER("@g.0", "@g.1")},
    {"unknown", "<<" PAIR "|" PARTS("2") ">>" SETTER("@g.0", "@g.1") GETTER("@g.1", "@g.0")},
    {"correct", FLAG("false", "i32 7, i32 5")},
    {"unknown", FLAG("false", "i32 5, i32 7")},
    {"unknown", FLAG("true", "i32 7, i32 5")},
    {"correct", DROPPED_STORE("5")},
    {"unknown", DROPPED_STORE("6")},
    {"correct", "@g = global i32 <<0|4>>" CONSTRUCTED("store i32 4, ptr @g")},
    {"unknown", "@g = global i32 <<0|3>>" CONSTRUCTED("store i32 4, ptr @g")},
    {"unknown", "@g = global i32 0" CONSTRUCTED("store i32 4, ptr @g")},
    {"unknown", "@g = weak global i32 <<0|4>>" CONSTRUCTED("store i32 4, ptr @g")},
    {"unknown", "@g = global i32 <<0|4>>" CONSTRUCTED("store volatile i32 4, ptr @g")},
    {"unknown", "declare void @hook()" CONSTRUCTED("call void @hook()")},
    {"correct", "@a = global i8 0 @g = global ptr <<null|@a>>" CONSTRUCTED("store ptr @a, ptr @g")},
    {"unknown",
     "@a = global i8 0 @b = global i8 0 @g = global ptr <<null|@b>>" CONSTRUCTED("store ptr @a, ptr @g")},
    {"unknown", "<<" PAIR "|" PARTS("2") ">>" SETTER("@g.0", "@g.1") GETTER("@g.0", "@g.1")
                    CONSTRUCTED("store i32 4, ptr @g")},
    {"correct", "@0 = <<|internal>> global i8 0" USE("@0")},
};

static const Edit AT_LINK_TIME[] = {
    {"correct", "define <<|internal>> void @f()" BODY},
    {"correct", "@g = <<linkonce_odr|internal>> global i8 0" USE("@g")},
    {"correct", "<<@gone = global i8 0|>> define <<|hidden>> void @f()" BODY},
    {"correct", "define <<|internal>> i8 @f(i8 %x) { ret i8 <<%x|1>> } define i8 @g() { %v = call i8 @f(i8 "
                "1) ret i8 %v }"},
    {"unknown", "<<@g = global i8 0|>> define void @f() { <<store i8 1, ptr @g|>> ret void }"},
    {"symbol", "@g = global i8 <<0|1>>"},
};

static void each_change_gets_its_verdict(void **state) {
  ValidateOptions options = patient_options(*state);
  expect_outcomes(PROPERTIES, COUNT_OF(PROPERTIES), &options);
  expect_outcomes(INITIALIZERS, COUNT_OF(INITIALIZERS), &options);
  expect_outcomes(MATCHES, COUNT_OF(MATCHES), &options);
  expect_outcomes(WHOLE_MODULES, COUNT_OF(WHOLE_MODULES), &options);
  expect_outcomes(REWRITTEN_VARIABLES, COUNT_OF(REWRITTEN_VARIABLES), &options);
  options.at_link_time = true;
  expect_outcomes(AT_LINK_TIME, COUNT_OF(AT_LINK_TIME), &options);
}

static void a_named_function_brings_in_what_it_uses(void **state) {
  static const Edit edits[] = {{"symbol", "@g = <<|weak>> global i8 0 @p = constant ptr @g" USE("@p")},
                               {"correct", "@g = <<|weak>> global i8 0" USE("null")}};
  ValidateOptions options = patient_options(*state);
  options.functions = (Strings){.items = (const char *[]){"user"}, .count = 1};
  expect_outcomes(edits, COUNT_OF(edits), &options);
}

static void stored_pairs_get_what_they_expect(void **state) {
  const char *folder = SOURCE_DIR "/tests/unit/Inputs/modules";
  const ValidateOptions options = patient_options(*state);
  Arena arena = {0};
  Strings names = {0};
  Error error;
  assert_true(folder_list(&arena, folder, &names, &error) && names.count);
  for (size_t i = 0; i < names.count; i++) {
    if (!ends_with(names.items[i], ".before.ll")) continue;
    const char *before = path_join(&arena, folder, names.items[i]);
    const char *after =
        arena_printf(&arena, "%.*safter.ll", (int)(strlen(before) - strlen("before.ll")), before);
    IrInput input;
    Validation validation;
    if (!ir_input_from_file(&arena, before, &input, &error) ||
        !validate_files(&arena, before, after, &options, &validation, &error))
      fail_msg("%s", error.message);
    const char *verdict = verdict_name(validation_worst(&validation)->verdict);
    if (!starts_with(input.data, arena_printf(&arena, "; expect: %s\n", verdict)))
      fail_msg("%s is %s", names.items[i], verdict);
  }
  arena_free(&arena);
}

// No collision is known, so this forges them.
static void equal_hashes_prove_nothing(void **state) {
  (void)state;
  Arena arena = {0};
  LoadedModule loaded[2];
  const IrModule *modules[2];
  for (size_t side = 0; side < 2; side++) {
    Error error;
    IrInput input = one_side(&arena, "@g = global <<i8|i16>> 0 define i8 @f() { ret i8 <<1|2>> }", side);
    assert_true(ir_parse(&arena, &input, &loaded[side], &error));
    modules[side] = ir_read(&arena, &loaded[side]);
  }
  ModuleSymbol *before = name_map_get(&modules[0]->symbols->by_name, "f"),
               *after = name_map_get(&modules[1]->symbols->by_name, "f");
  after->contents.hash = before->contents.hash;
  assert_false(same_contents(ir_matching(modules[0], modules[1]), before, after));
  assert_null(matching_obstacle(ir_matching(modules[0], modules[1])));

  ((IrType *)ir_find_global(modules[1], "g")->initializer->type)->hash =
      ir_find_global(modules[0], "g")->initializer->type->hash;
  assert_non_null(matching_obstacle(ir_matching(modules[1], modules[0])));
  for (size_t side = 0; side < 2; side++) ir_unload(&loaded[side]);
  arena_free(&arena);
}

static void a_zeroed_result_is_unknown(void **state) {
  (void)state;
  assert_string_equal(verdict_name((FunctionResult){0}.verdict), "unknown");
}

static int create_prover(void **state) {
  *state = prover_create();
  return 0;
}

static int destroy_prover(void **state) {
  prover_destroy(*state);
  return 0;
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(each_change_gets_its_verdict),
                                     cmocka_unit_test(a_named_function_brings_in_what_it_uses),
                                     cmocka_unit_test(stored_pairs_get_what_they_expect),
                                     cmocka_unit_test(equal_hashes_prove_nothing),
                                     cmocka_unit_test(a_zeroed_result_is_unknown)};
  return cmocka_run_group_tests(tests, create_prover, destroy_prover);
}
