// What the first release stored must still open whole. Inputs/version-1 holds files that it wrote, and under
// decoded/ the program that it made of each corpus input. Never regenerate them: a new version of a format
// gets samples of its own.
#include "audit/run_reports.h"
#include "tests/unit/test.h"

#include "fuzz/campaign/retest.h"
#include "fuzz/campaign/stats.h"
#include "fuzz/cxx/generator/print.h"
#include "fuzz/cxx/triage/triage.h"
#include "fuzz/ir/generator/generate.h"
#include "fuzz/ir/passes.h"
#include "gate/run_json.h"
#include "support/file.h"
#include "validator/result/result_json.h"
#include "validator/shards.h"

#include <stdlib.h>

#define SAMPLES SOURCE_DIR "/tests/unit/Inputs/version-1/"

typedef struct Fixture {
  Arena arena;
  const char *scratch;
  Error error;
} Fixture;

static int set_up(void **state) {
  Fixture *fixture = *state = calloc(1, sizeof(Fixture));
  fixture->scratch = folder_create_temporary(&fixture->arena, &fixture->error);
  return fixture->scratch ? 0 : 1;
}

static int tear_down(void **state) {
  Fixture *fixture = *state;
  path_remove_tree(fixture->scratch);
  arena_free(&fixture->arena);
  free(fixture);
  return 0;
}

static void assert_ok(const Fixture *fixture, bool ok) {
  if (!ok) fail_msg("%s", fixture->error.message);
}

static Text read_file(Fixture *fixture, const char *path) {
  Text contents = {.arena = &fixture->arena};
  assert_ok(fixture, file_read(path, 1 << 20, &contents, &fixture->error));
  return contents;
}

static json_t *read_json(const char *path) {
  json_t *root = json_load_file(path, 0, NULL);
  assert_non_null(root);
  return root;
}

// The copy may have more fields than the original, and a later schema.
static void assert_nothing_lost(const char *name, json_t *original, json_t *copy) {
  const char *key;
  json_t *value;
  if (!copy) fail_msg("\"%s\" is lost", name);
  if (json_is_object(original)) {
    json_object_foreach(original, key, value) {
      if (!string_equal(key, "schema")) assert_nothing_lost(key, value, json_object_get(copy, key));
    }
  } else if (json_is_array(original)) {
    assert_int_equal(json_array_size(original), json_array_size(copy));
    for (size_t i = 0; i < json_array_size(original); i++)
      assert_nothing_lost(name, json_array_get(original, i), json_array_get(copy, i));
  } else if (!json_equal(original, copy)) {
    fail_msg("\"%s\" has changed", name);
  }
}

// Releases `copy`.
static void assert_same_json(const char *path, json_t *copy) {
  json_t *original = read_json(path);
  assert_nothing_lost(path, original, copy);
  json_decref(original);
  json_decref(copy);
}

static void baseline_opens_whole(void **state) {
  static const BaselineEntry EXPECTED[] = {
      {"drop tag.ll@src", CASE_PASS, "", ""},
      {"equal-pointers.ll@f", CASE_FAIL, "group-merged", ""},
      {"finding:attributor-groups", CASE_FAIL, "ub", "a note"},
      {"gone.ll@src", CASE_PASS, "", ""},
      {"plain-compare.cpp", CASE_PASS, "", ""},
      {"rejected.cpp", CASE_UNDECIDED, "", ""},
  };
  Fixture *fixture = *state;
  Baseline baseline;
  assert_ok(fixture, baseline_read(&fixture->arena, SAMPLES "baseline.txt", &baseline, &fixture->error));
  assert_int_equal(baseline.compilers.count, 2);
  assert_string_equal(baseline.compilers.items[1], "Debian LLVM version 22.1.8");
  assert_int_equal(baseline.entries.count, COUNT_OF(EXPECTED));
  for (size_t i = 0; i < COUNT_OF(EXPECTED); i++) {
    const BaselineEntry *entry = &baseline.entries.items[i];
    assert_string_equal(entry->name, EXPECTED[i].name);
    assert_int_equal(entry->outcome, EXPECTED[i].outcome);
    assert_string_equal(entry->kind, EXPECTED[i].kind);
    assert_string_equal(entry->note, EXPECTED[i].note);
  }
}

static void results_and_shards_open_whole(void **state) {
  static const char *const PATHS[] = {SAMPLES "results.json", SAMPLES "shards/1.json",
                                      SAMPLES "shards/2.json"};
  Fixture *fixture = *state;
  Validation validation;
  for (size_t i = 0; i < COUNT_OF(PATHS); i++) {
    json_t *root = read_json(PATHS[i]);
    assert_ok(fixture, validation_from_json(&fixture->arena, root, PATHS[i], &validation, &fixture->error));
    json_t *copy = validation_to_json(&validation);
    if (i > 0) shard_mark(copy, shard_of(root));
    json_decref(root);
    assert_same_json(PATHS[i], copy);
  }
}

static void gate_run_opens_whole(void **state) {
  Fixture *fixture = *state;
  GateRun run;
  json_t *root = read_json(SAMPLES "gate-run.json");
  assert_ok(fixture, gate_run_from_json(&fixture->arena, root, "gate-run.json", &run, &fixture->error));
  json_decref(root);
  assert_same_json(SAMPLES "gate-run.json", gate_run_to_json(&run));
}

static void statistics_open_whole(void **state) {
  Fixture *fixture = *state;
  Stats stats;
  const char *copy = path_join(&fixture->arena, fixture->scratch, "stats.json");
  assert_ok(fixture, stats_read(&fixture->arena, SAMPLES "cxx-campaign/stats.json", &stats, &fixture->error));
  assert_ok(fixture, stats_write(copy, &stats, &fixture->error));
  assert_same_json(SAMPLES "cxx-campaign/stats.json", read_json(copy));
}

// Loads the campaign's one finding, and checks that a copy of it has all its fields and these files.
static Finding copy_finding(Fixture *fixture, const char *campaign, const char *const *files) {
  Arena *arena = &fixture->arena;
  Findings findings = {0};
  assert_ok(fixture, findings_load(arena, campaign, &findings, &fixture->error));
  assert_int_equal(findings.count, 1);
  const Finding *finding = &findings.items[0];
  const char *copy = path_join(arena, fixture->scratch, finding->signature);
  bool stored;
  assert_ok(fixture, finding_write(copy, finding, &stored, &fixture->error));
  assert_same_json(path_join(arena, finding->folder, "finding.json"),
                   read_json(path_join(arena, copy, "finding.json")));
  for (; *files; files++)
    assert_string_equal(read_file(fixture, path_join(arena, copy, *files)).data,
                        read_file(fixture, path_join(arena, finding->folder, *files)).data);
  return *finding;
}

static void findings_open_whole(void **state) {
  Fixture *fixture = *state;
  copy_finding(fixture, SAMPLES "ir-campaign", (const char *[]){"before.ll", "after.ll", "repro.sh", NULL});
  Finding finding =
      copy_finding(fixture, SAMPLES "cxx-campaign", (const char *[]){"program.cpp", "repro.sh", NULL});

  RetestOutcome outcome;
  assert_true(finding_outcome_on(&finding, "Debian clang version 19.1.7 (3~deb12u1)", &outcome));
  assert_int_equal(outcome, REPLAY_BAD);

  Program program;
  Sabotage sabotage;
  assert_true(triage_read_recipe(&finding, &program, &sabotage));
  assert_int_equal(sabotage, SABOTAGE_NO_LAUNDER);
  assert_string_equal(program_print(&fixture->arena, &program), finding_file(&finding, "program.cpp"));
}

static const char *decode_cxx(Arena *arena, const uint8_t *data, size_t size) {
  Program program;
  ProgramExecution execution;
  program_decode(data, size, &program);
  program_repair(&program, &execution);
  return arena_printf(arena, "// flag set %u\n%s/* prints\n%s*/\n", program.header.build,
                      program_print(arena, &program), program_expected_output(arena, &program));
}

static const char *decode_ir(Arena *arena, const uint8_t *data, size_t size) {
  Genome genome;
  genome_decode(&genome, data, size);
  Text text = {.arena = arena};
  text_printf(&text, "; the first %u in one pipeline:", genome.pipeline.extra + 1U);
  for (size_t i = 0; i < MAX_PASSES; i++) text_printf(&text, " %s", pass_at(genome.pipeline.passes[i])->name);
  text_printf(&text, "\n%s", genomes_to_module(arena, &genome, 1, &(GeneratorOptions){.llvm_version = 22}));
  return text.data;
}

static void check_corpus(Fixture *fixture, const char *corpus, const char *extension,
                         const char *(*decode)(Arena *arena, const uint8_t *data, size_t size)) {
  Arena *arena = &fixture->arena;
  Strings names = {0};
  assert_ok(fixture, folder_list(arena, corpus, &names, &fixture->error));
  assert_int_equal(names.count, 6);
  for (size_t i = 0; i < names.count; i++) {
    Text input = read_file(fixture, path_join(arena, corpus, names.items[i]));
    Text expected =
        read_file(fixture, arena_printf(arena, SAMPLES "decoded/%s.%s", names.items[i], extension));
    assert_string_equal(decode(arena, (const uint8_t *)input.data, input.length), expected.data);
  }
}

static void cxx_inputs_give_the_same_programs(void **state) {
  check_corpus(*state, SAMPLES "cxx-campaign/corpus", "cpp", decode_cxx);
}

static void ir_inputs_give_the_same_modules_and_passes(void **state) {
  check_corpus(*state, SAMPLES "ir-campaign/corpus", "ll", decode_ir);
}

static void run_time_reports_open_whole(void **state) {
  Fixture *fixture = *state;
  RunReports run;
  Error error;
  assert_true(run_reports_load(&fixture->arena, SAMPLES "run-reports", &run, &error));
  assert_int_equal(run.programs.count, 1);
  assert_int_equal(run.reports.count, 1); // two classes at one use
  const RunReport *report = &run.reports.items[0];
  assert_string_equal(report->rule, "stale-pointer");
  assert_string_equal(report->message,
                      "the object changed from 'Egg' to 'Chick', which the optimizer may miss here");
  assert_string_equal(report->use.source.file, "/src/stale-pointer.cpp");
  assert_int_equal(report->use.source.line, 11);
  assert_int_equal(report->earlier.source.column, 19);
  assert_string_equal(report->change.function, "hatch(void*)");
  assert_true(starts_with(report->remedy, "use the pointer"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(baseline_opens_whole),
      cmocka_unit_test(results_and_shards_open_whole),
      cmocka_unit_test(gate_run_opens_whole),
      cmocka_unit_test(statistics_open_whole),
      cmocka_unit_test(findings_open_whole),
      cmocka_unit_test(run_time_reports_open_whole),
      cmocka_unit_test(cxx_inputs_give_the_same_programs),
      cmocka_unit_test(ir_inputs_give_the_same_modules_and_passes),
  };
  return cmocka_run_group_tests(tests, set_up, tear_down);
}
