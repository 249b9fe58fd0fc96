// The replay alone, without the solver: it refutes wrong pairs, refutes no right one, and lets the
// outside do only what the model allows.
#include "ir/load/reader/read.h"
#include "support/file.h"
#include "tests/unit/test.h"
#include "validator/replay/replay.h"

#include <string.h>

enum { RUNS = 300 };
// Marks a pair that differs on too few inputs for a random search.
static const char NEEDS_SOLVER[] = "\n; Only the solver finds the input.\n";

static const IrFunction *function_named(const IrModule *module, const char *name) {
  const IrGlobal *global = ir_find_global(module, name);
  return global ? global->function : NULL;
}

static Replay search(Arena *arena, const IrModule *module, const char *source, const char *target) {
  return replay_search(arena, function_named(module, source), function_named(module, target), 1, RUNS,
                       &(ReplayOptions){0});
}

static void assert_marks_one_step(const CounterexampleSide *side) {
  size_t marked = 0;
  for (size_t i = 0; i < side->steps.count; i++) marked += side->steps.items[i].differs;
  assert_int_equal(marked, side->steps.count != 0);
}

static void search_decides_the_corpus(void **state) {
  (void)state;
  const char *folder = SOURCE_DIR "/corpora/pairs";
  Arena arena = {0};
  Strings names = {0};
  Error error;
  assert_true(folder_list(&arena, folder, &names, &error));
  size_t refuted = 0;
  for (size_t i = 0; i < names.count; i++) {
    LoadedModule loaded;
    // LLVM 19 cannot parse the pairs that use newer syntax.
    if (!ends_with(names.items[i], ".srctgt.ll") ||
        !ir_load_file(&arena, path_join(&arena, folder, names.items[i]), &loaded, &error))
      continue;
    Replay replay = search(&arena, ir_read(&arena, &loaded), "src", "tgt");
    bool is_wrong = starts_with(loaded.input.data, "; expect: incorrect");
    if (replay.outcome == REPLAY_DIFFERENT && !is_wrong)
      fail_msg("%s: %s", names.items[i], replay.counterexample->summary);
    if (starts_with(loaded.input.data, "; expect: incorrect unknown") ||
        strstr(loaded.input.data, NEEDS_SOLVER))
      is_wrong = replay.outcome == REPLAY_DIFFERENT;
    if (replay.outcome != REPLAY_DIFFERENT && is_wrong) fail_msg("%s is not refuted", names.items[i]);
    if (is_wrong) {
      assert_marks_one_step(&replay.counterexample->source);
      assert_marks_one_step(&replay.counterexample->target);
    }
    refuted += is_wrong;
    ir_unload(&loaded);
  }
  assert_true(refuted > 100);
  arena_free(&arena);
}

static void search_spares_what_llvm_may_do(void **state) {
  (void)state;
  Arena arena = {0};
  LoadedModule loaded;
  Error error;
  if (!ir_load_file(&arena, SOURCE_DIR "/tests/unit/Inputs/allowed.ll", &loaded, &error))
    fail_msg("%s", error.message);
  const IrModule *module = ir_read(&arena, &loaded);
  size_t pairs = 0;
  for (uint32_t i = 0; i < module->global_count; i++) {
    const char *name = module->globals[i]->name;
    if (!starts_with(name, "src_")) continue;
    Replay replay = search(&arena, module, name, arena_printf(&arena, "tgt_%s", name + strlen("src_")));
    if (replay.outcome != REPLAY_SAME)
      fail_msg("%s: %s", name, replay.counterexample ? replay.counterexample->summary : replay.reason);
    pairs++;
  }
  assert_true(pairs > 10);
  ir_unload(&loaded);
  arena_free(&arena);
}

// The callee is proposed to write 9 to the source's local, which the target takes to be still 7. Shrinking
// makes the 9 a 0.
static ReplayOutcome replay_clobber(const char *declaration, const char *argument) {
  Arena arena = {0};
  Text text = {.arena = &arena};
  text_printf(&text, "declare void %s\n", declaration);
  for (int side = 0; side < 2; side++)
    text_printf(&text,
                "define i8 @%s() {\n  %%a = alloca i8\n  store i8 7, ptr %%a\n  call void @callee(ptr %s)\n  "
                "%%v = load i8, ptr %%a\n  ret i8 %s\n}\n",
                side ? "tgt" : "src", argument, side ? "7" : "%v");
  LoadedModule loaded;
  Error error;
  if (!ir_load_memory(&arena, "clobber.ll", text.data, text.length, &loaded, &error))
    fail_msg("%s", error.message);
  const IrModule *module = ir_read(&arena, &loaded);
  const IrInst *insts = function_named(module, "src")->blocks->insts;
  Scenario scenario = {0};
  Outcome outcome = {.at = {&insts[2]}};
  PUSH(&arena, &outcome.writes, (ScenarioByte){.object = 1, .value = 9});
  PUSH(&arena, &scenario.outcomes, outcome);
  PUSH(&arena, &scenario.objects, (ScenarioObject){OBJECT_LOCAL, .address = 0x100, .origin = {&insts[0]}});
  Replay replay = replay_scenario(&arena, function_named(module, "src"), function_named(module, "tgt"),
                                  &scenario, &(ReplayOptions){0});
  if (replay.outcome == REPLAY_DIFFERENT) {
    assert_string_equal(replay.counterexample->summary, "the target returns 7 where the source returns 0");
    assert_string_equal(replay.counterexample->environment.items[0], "@callee (line 5) writes i8 0 to %a");
  }
  ir_unload(&loaded);
  arena_free(&arena);
  return replay.outcome;
}

static void outside_writes_only_where_it_may(void **state) {
  (void)state;
  assert_int_equal(replay_clobber("@callee(ptr)", "%a"), REPLAY_DIFFERENT);
  assert_int_equal(replay_clobber("@callee(ptr nocapture) memory(argmem: write)", "%a"), REPLAY_DIFFERENT);
  assert_int_equal(replay_clobber("@callee(ptr)", "null"), REPLAY_SAME);
  assert_int_equal(replay_clobber("@callee(ptr readonly)", "%a"), REPLAY_SAME);
  assert_int_equal(replay_clobber("@callee(ptr) memory(read, inaccessiblemem: write)", "%a"), REPLAY_SAME);
  assert_int_equal(replay_clobber("@callee(ptr byval(i8))", "byval(i8) %a"), REPLAY_SAME);
}

static bool inlines_nothing(const void *context, const IrFunction *callee) {
  (void)context;
  (void)callee;
  return false;
}

static void opaque_callees_are_named(void **state) {
  (void)state;
  Arena arena = {0};
  LoadedModule loaded;
  Error error;
  assert_true(ir_load_file(&arena, SOURCE_DIR "/corpora/pairs/inline-odr-body.srctgt.ll", &loaded, &error));
  const IrModule *module = ir_read(&arena, &loaded);
  Replay replay = replay_scenario(&arena, function_named(module, "src"), function_named(module, "tgt"),
                                  &(Scenario){0}, &(ReplayOptions){.inlines = inlines_nothing});
  assert_int_equal(replay.outcome, REPLAY_DIFFERENT);
  assert_true(replay.at_opaque_call);
  assert_int_equal(replay.opaque_callees.count, 1);
  assert_string_equal(replay.opaque_callees.items[0], "answer");
  ir_unload(&loaded);
  arena_free(&arena);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(search_decides_the_corpus),
      cmocka_unit_test(search_spares_what_llvm_may_do),
      cmocka_unit_test(outside_writes_only_where_it_may),
      cmocka_unit_test(opaque_callees_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
